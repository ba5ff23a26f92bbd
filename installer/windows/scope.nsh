; Whom an installation is for: this user, or with /AllUsers everyone, in Program Files, where AppLocker's default
; rules let programs run. SHCTX and $SMPROGRAMS follow the choice. Only the second needs an administrator.
Var Scope

!macro UseScope scope
  StrCpy $Scope ${scope}
  SetShellVarContext ${scope}
!macroend

!macro ReadIsAdministrator result
  System::Call "shell32::IsUserAnAdmin() i.s"
  Pop ${result}
!macroend

; Windows asks for the rights, and the program starts again with them. A silent run must already have them.
!macro NeedAdministrator program arguments
  !insertmacro ReadIsAdministrator $0
  ${If} $0 == 0
    ${IfNot} ${Silent}
      ClearErrors
      ExecShell "runas" "${program}" "${arguments}"
      ${IfNot} ${Errors}
        Quit
      ${EndIf}
    ${EndIf}
    !insertmacro Fail "PKBOIN for all users needs an administrator. Nothing was changed."
  ${EndIf}
!macroend

Function .onInit
  ${IfNot} ${AtLeastBuild} ${OLDEST_WINDOWS_BUILD}
    !insertmacro Fail "PKBOIN needs Windows 10 version 1809 or later. Nothing was changed."
  ${EndIf}
  SetRegView 64
  !insertmacro UseScope current
  ReadRegStr $1 HKLM "${UNINSTALL_KEY}" "InstallLocation"
  ReadRegStr $2 HKCU "${UNINSTALL_KEY}" "InstallLocation"
  !insertmacro ReadIsAdministrator $3
  ${GetParameters} $0
  ClearErrors
  ${GetOptions} $0 "/AllUsers" $4
  ${IfNot} ${Errors}
    !insertmacro UseScope all
  ${ElseIf} $2 == ""
    ; With no flag, an upgrade is for whom the installation was.
    ${If} $1 != ""
      !insertmacro UseScope all
    ${ElseIf} $3 != 0
    ${AndIf} ${Cmd} `MessageBox MB_YESNO|MB_ICONQUESTION "Install PKBOIN for all users of this computer?" /SD IDNO IDYES`
      !insertmacro UseScope all
    ${EndIf}
  ${EndIf}

  ${If} $INSTDIR == ""
    ReadRegStr $INSTDIR SHCTX "${UNINSTALL_KEY}" "InstallLocation"
  ${EndIf}
  ${If} $Scope == all
    ${IfThen} $INSTDIR == "" ${|} StrCpy $INSTDIR "$PROGRAMFILES64\PKBOIN" ${|}
    !insertmacro NeedAdministrator "$EXEPATH" "/AllUsers /D=$INSTDIR"
  ${ElseIf} $INSTDIR == ""
    StrCpy $INSTDIR "$LOCALAPPDATA\Programs\PKBOIN"
  ${EndIf}
FunctionEnd

Function un.onInit
  SetRegView 64
  !insertmacro UseScope current
  ReadRegStr $1 HKLM "${UNINSTALL_KEY}" "InstallLocation"
  ${If} $1 == $INSTDIR
    !insertmacro UseScope all
    !insertmacro NeedAdministrator "$INSTDIR\Uninstall.exe" ""
  ${EndIf}
FunctionEnd
