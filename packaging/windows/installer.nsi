; Installs for one user, with no administrator. packaging/build.py defines VERSION, SOURCE and OUTPUT.
Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma
Name "Contagraph"
OutFile "${OUTPUT}"
InstallDir "$LOCALAPPDATA\Programs\Contagraph"

!define WINDOW "$INSTDIR\contagraph-window.exe"
!define CLASSES "Software\Classes"
!define LISTING "Software\Microsoft\Windows\CurrentVersion\Uninstall\Contagraph"
!define ASSOCIATIONS_CHANGED "shell32::SHChangeNotify(i 0x08000000, i 0, p 0, p 0)"

!include MUI2.nsh
!define MUI_FINISHPAGE_RUN "${WINDOW}"
!insertmacro MUI_PAGE_WELCOME
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

Section
    RMDir /r "$INSTDIR\_internal" ; an older version's libraries
    SetOutPath "$INSTDIR"
    File /r "${SOURCE}\*"
    WriteUninstaller "$INSTDIR\uninstall.exe"
    CreateShortcut "$SMPROGRAMS\Contagraph.lnk" "${WINDOW}"

    WriteRegStr HKCU "${CLASSES}\.contagraph" "" "Contagraph.Study"
    WriteRegStr HKCU "${CLASSES}\Contagraph.Study" "" "Contagraph study"
    WriteRegStr HKCU "${CLASSES}\Contagraph.Study\DefaultIcon" "" "${WINDOW},0"
    WriteRegStr HKCU "${CLASSES}\Contagraph.Study\shell\open\command" "" '"${WINDOW}" "%1"'
    System::Call "${ASSOCIATIONS_CHANGED}"

    WriteRegStr HKCU "${LISTING}" DisplayName "Contagraph"
    WriteRegStr HKCU "${LISTING}" DisplayVersion "${VERSION}"
    WriteRegStr HKCU "${LISTING}" DisplayIcon "${WINDOW}"
    WriteRegStr HKCU "${LISTING}" UninstallString '"$INSTDIR\uninstall.exe"'
    WriteRegDWORD HKCU "${LISTING}" NoModify 1
    WriteRegDWORD HKCU "${LISTING}" NoRepair 1
SectionEnd

; Only what was installed is removed: a study saved in this folder stays.
Section Uninstall
    RMDir /r "$INSTDIR\_internal"
    Delete "$INSTDIR\contagraph.exe"
    Delete "${WINDOW}"
    Delete "$INSTDIR\uninstall.exe"
    RMDir "$INSTDIR"
    Delete "$SMPROGRAMS\Contagraph.lnk"
    DeleteRegKey HKCU "${CLASSES}\.contagraph"
    DeleteRegKey HKCU "${CLASSES}\Contagraph.Study"
    DeleteRegKey HKCU "${LISTING}"
    System::Call "${ASSOCIATIONS_CHANGED}"
SectionEnd
