#!/bin/sh
# Install or upgrade PKBOIN for this user. Only the files in pkboin-files.txt are copied or replaced.
set -eu

here=$(CDPATH='' cd -- "$(dirname -- "$0")" && pwd -P)
target=$HOME/.local/opt/pkboin
data=${XDG_DATA_HOME:-$HOME/.local/share}

fail() {
    echo "error: $1" >&2
    exit 1
}

[ "$here" != "$(cd "$target" 2>/dev/null && pwd -P)" ] || fail "this is the installed copy. Run the new version's install.sh."
while IFS= read -r name; do
    [ -e "$here/$name" ] || fail "$name is missing, so nothing was changed. Unpack the archive again."
done <"$here/pkboin-files.txt"

if [ -f "$target/pkboin-files.txt" ]; then
    sh "$here/uninstall.sh" >/dev/null
fi

# The list goes first, so that whatever an interrupted run leaves can still be removed.
mkdir -p "$target"
cp "$here/pkboin-files.txt" "$target/"
grep -v '/$' "$here/pkboin-files.txt" | (cd "$here" && tr '\n' '\0' | xargs -0 cp -P --parents -t "$target")

mkdir -p "$HOME/.local/bin" "$data/applications" "$data/mime/packages" "$data/icons/hicolor/scalable/apps"
ln -sf "$target/pkboin" "$HOME/.local/bin/pkboin"
cp "$here/_internal/icon.svg" "$data/icons/hicolor/scalable/apps/pkboin.svg"
cp "$here/_internal/pkboin.xml" "$data/mime/packages/"
# A desktop entry unescapes its command twice: as a value, and then as quoted words.
quoted=$(printf '%s' "$target/pkboin" | sed -e 's/[\\"`$]/\\&/g' -e 's/\\/\\\\/g' -e 's/%/%%/g')
{
    cat "$here/_internal/pkboin.desktop"
    printf 'Exec="%s" %%f\n' "$quoted"
} >"$data/applications/pkboin.desktop"
update-mime-database "$data/mime" >/dev/null 2>&1 || true
update-desktop-database "$data/applications" >/dev/null 2>&1 || true

echo "PKBOIN is installed in $target, and is in the applications menu."
case ":$PATH:" in
*":$HOME/.local/bin:"*) echo "Check it with: pkboin self-check" ;;
*) echo "Check it with: ~/.local/bin/pkboin self-check" ;;
esac
