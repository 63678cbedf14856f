@echo off
rem Open .osvmission files with this bundle, for this user. Run again after moving it.
set classes=HKCU\Software\Classes
reg add %classes%\.osvmission /ve /d osvgui.mission /f
reg add %classes%\osvgui.mission /ve /d "osvgui mission" /f
reg add %classes%\osvgui.mission\shell\open\command /ve /d "\"%~dp0osvgui.exe\" \"%%1\"" /f
