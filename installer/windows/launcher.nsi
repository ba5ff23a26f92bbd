; PKBOIN.exe: our icon on a program with no console, which hands its arguments to pythonw.
!include "common.nsh"
Icon "${ICON}"
SilentInstall silent

Section
  ${GetParameters} $0
  ClearErrors
  Exec '"$EXEDIR\runtime\pythonw.exe" -B "$EXEDIR\runtime\open_window.py" $0'
  ${If} ${Errors}
    MessageBox MB_ICONSTOP "PKBOIN could not start the program in its runtime folder. If you opened it inside a zip file, extract the whole zip first."
    SetErrorLevel 1
  ${EndIf}
SectionEnd
