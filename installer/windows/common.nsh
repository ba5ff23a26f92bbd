; Shared by the launcher and the installer. The build defines VERSION, NUMBERS, BUNDLE, ICON, KILOBYTES and RESULT.
Target amd64-unicode
Name "PKBOIN"
OutFile "${RESULT}"
RequestExecutionLevel user
ManifestDPIAware true

VIProductVersion "${NUMBERS}"
VIAddVersionKey "ProductName" "PKBOIN"
VIAddVersionKey "FileDescription" "PKBOIN"
VIAddVersionKey "FileVersion" "${VERSION}"
VIAddVersionKey "LegalCopyright" ""

!include "FileFunc.nsh"
!include "LogicLib.nsh"
