"""Changes to xlwings' own VBA, so that a workbook has no say in what `RunPython` runs.

As shipped, it takes the interpreter from a sheet of the active workbook or a file in its folder, runs code from sheets
named `*.py`, and pastes the workbook's path into a shell command and into Python source.
"""

import re

_REPLACEMENTS = {
    # The settings come from the add-in alone.
    r"(?ms)^(Function GetConfig\(configKey .*?\n).*?^End Function": (
        r"\1    GetConfig = LanebookConfig(configKey, default)\nEnd Function"
    ),
    r"(?m)^( +)uses_embedded_code = True$": r"\1uses_embedded_code = False",
    # No name or path of a workbook reaches the command line.
    r"(?ms)^    #If Mac Then\n +If InStr\(ActiveWorkbook\.FullName.*?^    #End If\n": "",
    r'"\|" \+ ActiveWorkbook\.Name': '"|lanebook"',
    r'& ActiveWorkbook\.Name & """ --from_xl': '& "lanebook" & """ --from_xl',
    # Excel's current folder is often the workbook's. Neither the shell nor a Python module may come from there.
    r'WScript\.Run\("cmd\.exe /C "': (
        r'WScript.Run(Chr(34) & Environ("SystemRoot") & "\\System32\\cmd.exe" & Chr(34) & " /D /C "'
    ),
    r'PythonInterpreter & " -B -c ': 'PythonInterpreter & " -B -P -c ',
    # Once imported, xlwings kills other Excels at exit. Lanebook imports it, and so can undo that.
    r'""import xlwings\.utils;xlwings\.utils\.prepare_sys_path\(\\""" & PYTHONPATH & "\\""\); " &': '""" &',
    # The AppleScript does not quote the interpreter, so it is recorded quoted and must be passed on as it is.
    r"PythonInterpreter = ToPosixPath\(PYTHON_MAC\)": 'PythonInterpreter = PYTHON_MAC & " -P"',
    r'(PROJECT_NAME As String = )"myaddin"': r'\1"lanebook"',
}


class UnknownXlwingsError(Exception):
    """xlwings' VBA is not the version that these changes were written for."""


def hardened(module: str) -> str:
    source = module.replace("\r\n", "\n")
    for pattern, replacement in _REPLACEMENTS.items():
        source, count = re.subn(pattern, replacement, source)
        if count != 1:
            raise UnknownXlwingsError(
                "The installed xlwings is not the version that Lanebook needs. Install Lanebook again."
            )
    # The interpreter that tests the add-in cannot read a comment after a directive.
    return re.sub(r"(?m)^( *#[^'\n]*?) *'.*$", r"\1", source).replace("\n", "\r\n")
