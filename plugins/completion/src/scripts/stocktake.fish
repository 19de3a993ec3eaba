# Tab completion for stocktake.

function __stocktake_complete
    # Quotes are removed, and nothing is evaluated.
    set -l words (commandline --current-process --tokenize --cut-at-cursor)
    set -l typed (commandline --current-token --cut-at-cursor)
    set -l word (string unescape -- "$typed"; or string unescape -- "$typed'"; or string unescape -- "$typed\"")
    set -l program stocktake
    if string match -q '*/*' -- $words[1]; and test -x $words[1]
        set program $words[1]
    end
    set -e words[1]
    set -l answers (command $program __complete $words "$word" 2>/dev/null </dev/null)
    set -q answers[2]; and printf '%s\n' $answers[1..-2]
end

complete --command stocktake --erase
complete --command stocktake --no-files --keep-order --arguments '(__stocktake_complete)'
