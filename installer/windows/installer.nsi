; /AllUsers installs for everyone, /S is silent, and /D=FOLDER, last and unquoted, chooses the folder.
; Nothing here deletes by wildcard or by folder, so no failure or interruption can reach a trial file.
!include "common.nsh"
!include "MUI2.nsh"
!include "TextFunc.nsh"
!include "WinMessages.nsh"
!include "WinVer.nsh"
!include "shortcut.nsh"

!define MANIFEST "pkboin-files.txt"
!define UNINSTALL_KEY "Software\Microsoft\Windows\CurrentVersion\Uninstall\PKBOIN"
!define CLASSES "Software\Classes"
!define FILE_TYPE "PKBOIN.Trial"
!define APP_ID "PKBOIN.Window"
; Windows 10 version 1809, the oldest that Qt 6 supports.
!define OLDEST_WINDOWS_BUILD 17763

SetCompressor /SOLID lzma
AllowSkipFiles off
BrandingText "PKBOIN ${VERSION}"

!define MUI_ICON "${ICON}"
!define MUI_UNICON "${ICON}"
!define MUI_FINISHPAGE_RUN "$INSTDIR\PKBOIN.exe"
!define MUI_UNCONFIRMPAGE_TEXT_TOP "PKBOIN will be removed. Your trial files stay where they are, even in this folder."
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE "English"

!macro Fail message
  MessageBox MB_ICONSTOP "${message}" /SD IDOK
  SetErrorLevel 2
  Abort
!macroend

!include "scope.nsh"

; Windows refuses to open a running program for writing.
!macro RefuseIfRunning program
  ${If} ${FileExists} "${program}"
    ClearErrors
    FileOpen $0 "${program}" a
    ${If} ${Errors}
      !insertmacro Fail "PKBOIN is running, or its folder cannot be written to. Nothing was changed. Close PKBOIN and try again."
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

!macro RefuseIfInUse
  !insertmacro RefuseIfRunning "$INSTDIR\runtime\python.exe"
  !insertmacro RefuseIfRunning "$INSTDIR\runtime\pythonw.exe"
!macroend

; The manifest lists our files, and then our folders, which end in a backslash and go only if they are empty.
!macro RemoveListedFiles
  ClearErrors
  FileOpen $0 "$INSTDIR\${MANIFEST}" r
  ${IfNot} ${Errors}
    ${Do}
      ClearErrors
      FileRead $0 $1
      ${IfThen} ${Errors} ${|} ${ExitDo} ${|}
      ${TrimNewLines} $1 $1
      StrCpy $2 $1 1 -1
      ${If} $2 == "\"
        RMDir "$INSTDIR\$1"
      ${ElseIf} $2 != ""
        Delete "$INSTDIR\$1"
      ${EndIf}
    ${Loop}
    FileClose $0
  ${EndIf}
!macroend

!macro EditPath action
  nsExec::ExecToLog '"$INSTDIR\runtime\python.exe" -B "$INSTDIR\runtime\user_path.py" ${action} "$INSTDIR\bin" $Scope'
  Pop $0
  SendMessage ${HWND_BROADCAST} ${WM_SETTINGCHANGE} 0 "STR:Environment" /TIMEOUT=1000
!macroend

!macro AnnounceFileTypes
  System::Call "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"
!macroend

Section
  !insertmacro RefuseIfInUse
  !insertmacro RemoveListedFiles

  ; The manifest and the uninstaller go first, so that whatever an interrupted run leaves can still be removed.
  SetOutPath "$INSTDIR"
  File "${BUNDLE}/${MANIFEST}"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "DisplayName" "PKBOIN"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "DisplayVersion" "${VERSION}"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "DisplayIcon" "$INSTDIR\PKBOIN.exe"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "InstallLocation" "$INSTDIR"
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "UninstallString" '"$INSTDIR\Uninstall.exe"'
  WriteRegStr SHCTX "${UNINSTALL_KEY}" "QuietUninstallString" '"$INSTDIR\Uninstall.exe" /S'
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" "EstimatedSize" ${KILOBYTES}
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" "NoModify" 1
  WriteRegDWORD SHCTX "${UNINSTALL_KEY}" "NoRepair" 1

  ClearErrors
  File /r /x "${MANIFEST}" "${BUNDLE}/*"
  ${If} ${Errors}
    !insertmacro Fail "Some of the program's files could not be written. Run the installer again."
  ${EndIf}

  !insertmacro CreateStartMenuEntry "$SMPROGRAMS\PKBOIN.lnk"
  WriteRegStr SHCTX "${CLASSES}\.pkboin" "" "${FILE_TYPE}"
  WriteRegStr SHCTX "${CLASSES}\${FILE_TYPE}" "" "PKBOIN trial"
  WriteRegStr SHCTX "${CLASSES}\${FILE_TYPE}\DefaultIcon" "" "$INSTDIR\PKBOIN.exe,0"
  WriteRegStr SHCTX "${CLASSES}\${FILE_TYPE}\shell\open\command" "" '"$INSTDIR\PKBOIN.exe" "%1"'
  !insertmacro AnnounceFileTypes
  !insertmacro EditPath add
SectionEnd

Section "Uninstall"
  !insertmacro RefuseIfInUse
  !insertmacro EditPath remove
  !insertmacro RemoveListedFiles
  Delete "$SMPROGRAMS\PKBOIN.lnk"
  DeleteRegKey SHCTX "${CLASSES}\.pkboin"
  DeleteRegKey SHCTX "${CLASSES}\${FILE_TYPE}"
  !insertmacro AnnounceFileTypes
  Delete "$INSTDIR\${MANIFEST}"
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  DeleteRegKey SHCTX "${UNINSTALL_KEY}"
SectionEnd
