# Tab completion for stocktake.

# What fish offers for a command that it does not know.
function __stocktake_files
    complete --do-complete "__stocktake_no_such_command $argv[1]"
end

function __stocktake_complete
    # Quotes are removed, and nothing is evaluated.
    set -l typed (commandline --current-token --cut-at-cursor)
    if string match -qr -- '^(?:[^\'\\\\$]|\\\\.|\'[^\']*\')*\$|^~[^/]' "$typed"
        # A path with a variable in it is left to the shell.
        __stocktake_files "$typed"
        return
    end
    set -l line (commandline --current-process --cut-at-cursor | string collect)
    string sub --length (math (string length -- "$line") - (string length -- "$typed")) -- "$line" | read --null --tokenize --list --local tokens
    set -l words
    while set -q tokens[1]
        # The shell keeps a redirection to itself: its sign, and its target.
        if string match -qr -- '^[\d&]*[<>]+[&?]?$' "$tokens[1]"
            set -e tokens[1]
        else if test "$tokens[1]" != \n
            set -a words $tokens[1]
        end
        set -e tokens[1]
    end
    while string match -qr -- '^\w+=' "$words[1]"
        set -e words[1]
    end
    set -l word (string unescape -- "$typed"; or string unescape -- "$typed'"; or string unescape -- "$typed\"")
    set -l program stocktake
    if string match -q '*/*' -- $words[1]; and test -x $words[1]
        set program $words[1]
    end
    set -e words[1]
    set -l answers (command $program __complete $words "$word" 2>/dev/null </dev/null)
    # Without an answer, the completion plugin is disabled or the program is gone.
    set -q answers[1]; or __stocktake_files "$typed"
    set -q answers[2]; and printf '%s\n' $answers[1..-2]
end

complete --command stocktake --erase
complete --command stocktake --no-files --keep-order --arguments '(__stocktake_complete)'
