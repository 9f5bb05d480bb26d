# Bash completion for trainctl. Commands and options come from its own --help.
# shellcheck shell=bash

# Lists the shipped files of one kind: tracks, rosters or scenarios.
_trainctl_shipped() {
    local file
    for file in "$(dirname "$(readlink -f "$(type -P "$1")")")"/../share/trainctl/"$2"/*.yaml; do
        [[ -e $file ]] && basename "$file" .yaml
    done
}

# Lists the words that may follow those given: the program, and then what has been typed.
_trainctl_words() {
    local program=$1 previous=${!#} names
    names=$("$program" --help 2>/dev/null | sed -n '/^Commands:/,/^$/s/^  \(.\{15\}\).*/\1/p')
    if (($# == 1)); then
        awk '{print $1}' <<<"$names"
        return
    fi
    local command=("$2")
    if grep -q "^$2 [a-z]" <<<"$names"; then
        if (($# == 2)); then
            awk -v group="$2" '$1 == group {print $2}' <<<"$names"
            return
        fi
        command+=("$3")
    fi
    local help
    help=$("$program" "${command[@]}" --help 2>/dev/null)
    if [[ ${COMP_WORDS[COMP_CWORD]} == -* ]]; then
        sed -n 's/^  \(-., \)\{0,1\}\(--[a-z-]*\).*/\2/p' <<<"$help"
        return
    fi
    # What comes next is the previous option's value, or else the first operand.
    local wanted
    wanted=$(awk -v option="$previous" '/^  -/ && ($1 == option || $1 == option ",") {
        print $1 == option ? $2 : $3 } /^  -., / && $2 == option {print $3}' <<<"$help")
    [[ $wanted =~ ^[A-Z][A-Z] || $wanted == N ]] || wanted=$(head -n 1 <<<"$help")
    case $wanted in
    *SCENARIO*) _trainctl_shipped "$program" scenarios ;;
    *TRACK*) _trainctl_shipped "$program" tracks ;;
    ROSTER) _trainctl_shipped "$program" rosters ;;
    WORLD) echo ideal lab harsh ;;
    PROTOCOL) echo 6051 can ;;
    MODE) echo guarded trusted ;;
    esac
}

_trainctl() {
    local words
    words=$(_trainctl_words "${COMP_WORDS[@]:0:COMP_CWORD}")
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "${COMP_WORDS[COMP_CWORD]}")
}

complete -o default -F _trainctl trainctl
