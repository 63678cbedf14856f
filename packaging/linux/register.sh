#!/bin/sh
# Put this bundle in the user's application menu, and open .osvmission files with it. Run again after moving it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
icons=$data/icons/hicolor/256x256/apps
mkdir -p "$data/applications" "$data/mime/packages" "$icons"

cp "$here/icon.png" "$icons/osvgui.png"
cp "$here/osvgui-mission.xml" "$data/mime/packages/"
program=$(printf '%s' "$here/osvgui" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
{
    grep -v '^Exec=' "$here/osvgui.desktop"
    printf 'Exec="%s" %%f\n' "$program"
} >"$data/applications/osvgui.desktop"

if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Registered $here/osvgui"
