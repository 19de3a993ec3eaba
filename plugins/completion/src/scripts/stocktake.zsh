#compdef stocktake
# Tab completion for stocktake.

_stocktake() {
  local program=${(Q)words[1]} typed=$PREFIX answer value kept
  local -a answers spaced unspaced
  [[ $program == */* && -x $program ]] || program=stocktake
  # A path with a variable in it is left to the shell.
  if [[ $compstate[quote] != \' && $words[CURRENT] == (|*[^\\])\$* || $typed == \~[^/]* ]]; then
    compset -P '--[^=]#='
    _files
    return
  fi
  # Quotes are removed, and nothing is evaluated.
  [[ $compstate[quote] == \' ]] || typed=${(Q)${:-$compstate[quote]$typed$compstate[quote]}}
  answers=("${(@f)$("$program" __complete "${(@Q)words[2,CURRENT-1]}" "$typed" 2>/dev/null </dev/null)}")
  # Without an answer, the completion plugin is disabled or the program is gone.
  if [[ $answers[-1] != :* ]]; then
    compset -P '--[^=]#='
    _files
    return
  fi

  # What is settled already is left out of the menu.
  compset -P '--[^=]#=' && kept=${typed%%=*}=
  [[ $answers[-1] == :paths ]] && compset -P '*/' && kept=${typed%/*}/
  for answer in "${(@)answers[1,-2]}"; do
    value=${${answer%%$'\t'*}:${#kept}}
    answer=${${value//\\/\\\\}//:/\\:}${${(M)answer%%$'\t'*}/$'\t'/:}
    if [[ $value == *[/=] ]]; then unspaced+=("$answer"); else spaced+=("$answer"); fi
  done
  _describe -t values stocktake spaced -- unspaced -S ''
}

if [[ $funcstack[1] == _stocktake ]]; then
  _stocktake "$@"
elif (( $+functions[compdef] )); then
  compdef _stocktake stocktake
fi
