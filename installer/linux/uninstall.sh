#!/bin/sh
# Remove PKBOIN for this user. Only the files in pkboin-files.txt go, and a folder only if that leaves it empty.
set -eu

target=$HOME/.local/opt/pkboin
data=${XDG_DATA_HOME:-$HOME/.local/share}
list=$target/pkboin-files.txt

if [ ! -f "$list" ]; then
    echo "error: PKBOIN is not installed in $target." >&2
    exit 1
fi
# Linux refuses to open a running program for writing.
if [ -w "$target/pkboin" ] && ! (: >>"$target/pkboin") 2>/dev/null; then
    echo "error: PKBOIN is running, so nothing was changed. Close it and try again." >&2
    exit 1
fi

cd "$target"
grep -v '/$' "$list" | tr '\n' '\0' | xargs -0 -r rm -f --
grep '/$' "$list" | tr '\n' '\0' | xargs -0 -r rmdir -- 2>/dev/null || true
rm "$list"
cd /

if [ "$(readlink "$HOME/.local/bin/pkboin")" = "$target/pkboin" ]; then
    rm "$HOME/.local/bin/pkboin"
fi
rm -f "$data/applications/pkboin.desktop" "$data/mime/packages/pkboin.xml" "$data/icons/hicolor/scalable/apps/pkboin.svg"
update-mime-database "$data/mime" >/dev/null 2>&1 || true
update-desktop-database "$data/applications" >/dev/null 2>&1 || true

if rmdir "$target" 2>/dev/null; then
    echo "PKBOIN is removed."
else
    echo "PKBOIN is removed. Your own files are still in $target."
fi
