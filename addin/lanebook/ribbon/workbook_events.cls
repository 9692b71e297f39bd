Option Explicit
' Keeps the Algorithm dropdown in step with the active workbook.

Private WithEvents host As Application

Private Sub Workbook_Open()
    Set host = Application
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    LanebookRefresh
End Sub

Private Sub host_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    If LCase$(Sh.Name) = "settings" Then LanebookRefresh
End Sub
