Option Explicit
' The ribbon's callbacks. All the work is done in Python, by lanebook.live.buttons.

Private Const ALGORITHMS As String = "@algorithms"
Private loadedRibbon As Object

Public Sub LanebookLoaded(ribbon As IRibbonUI)
    Set loadedRibbon = ribbon
End Sub

Public Sub LanebookRefresh()
    On Error Resume Next
    If Not loadedRibbon Is Nothing Then loadedRibbon.InvalidateControl "lanebookAlgorithm"
End Sub

Public Sub LanebookButton(control As IRibbonControl)
    Press control.Tag, ""
End Sub

Public Sub LanebookNewFrom(control As IRibbonControl)
    Press "new", control.Tag
End Sub

Public Sub LanebookUseAs(control As IRibbonControl)
    Press "use", control.Tag
End Sub

Public Sub LanebookSetAlgorithm(control As IRibbonControl, id As String, index As Integer)
    Press "algorithm", CStr(Split(ALGORITHMS, ",")(index))
End Sub

' The ribbon asks often, and starting Python each time would stall Excel. Anything unexpected shows as auto.
Public Sub LanebookGetAlgorithm(control As IRibbonControl, ByRef index)
    Dim grid As Variant, choices As Variant, r As Long, c As Long, k As Long
    index = 0
    On Error GoTo Done
    grid = ActiveWorkbook.Worksheets("Settings").UsedRange.Value
    choices = Split(ALGORITHMS, ",")
    For r = 1 To UBound(grid, 1)
        If r > 500 Then Exit For
        For c = 1 To UBound(grid, 2) - 1
            If Plain(grid(r, c)) = "algorithm" Then
                For k = 0 To UBound(choices)
                    If Plain(grid(r, c + 1)) = choices(k) Then index = k
                Next k
            End If
        Next c
    Next r
Done:
End Sub

' xlwings asks here for every setting, so neither a workbook nor its folder has a say in what runs.
Public Function LanebookConfig(key As String, fallback As String) As Variant
    Select Case UCase$(key)
        Case "INTERPRETER_WIN"
            LanebookConfig = @interpreter
        Case "INTERPRETER_MAC"
            LanebookConfig = @quoted_interpreter
        Case "ADD_WORKBOOK_TO_PYTHONPATH"
            LanebookConfig = "false"
        Case "SHOW CONSOLE", "USE UDF SERVER"
            LanebookConfig = False
        Case Else
            LanebookConfig = fallback
    End Select
End Function

Private Sub Press(button As String, choice As String)
    If ActiveWorkbook Is Nothing Then
        If button <> "new" And button <> "help" Then
            MsgBox "Open a workbook first. If it is in Protected View, choose Enable Editing.", vbInformation, "Lanebook"
            Exit Sub
        End If
        Workbooks.Add
    End If
    RunPython "from lanebook.live.buttons import press;press('" & button & "','" & choice & "','" & Hexadecimal(ActiveWorkbook.Name) & "')"
    LanebookRefresh
End Sub

Private Function Hexadecimal(name As String) As String
    Dim k As Long, digits As String
    For k = 1 To Len(name)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(name, k, 1)) And &HFFFF&), 4)
    Next k
    Hexadecimal = digits
End Function

Private Function Plain(cell As Variant) As String
    If VarType(cell) = vbString Then Plain = LCase$(Trim$(cell))
End Function
