# Tab completion for stocktake. It needs bash 3.2 or later, and no other package.

# What bash offers for any other command. Bash 3.2 has no compopt, and gets plain file names.
_stocktake_files() {
  COMPREPLY=()
  compopt -o default -o bashdefault +o nospace 2>/dev/null && return
  local name
  while IFS= read -r name; do
    [[ -d $name ]] && name=$name/
    printf -v name %q "$name"
    COMPREPLY[${#COMPREPLY[@]}]=$name
  done < <(compgen -f -- "$1")
}

_stocktake_complete() {
  # Bash's own list of words is broken at "=" and ":" and keeps its quotes, so split the line here.
  # Nothing in it is evaluated. "kept" is the start of the last word, which bash will not replace.
  local line=${COMP_LINE:0:COMP_POINT} words=() word='' kept='' quote='' started='' char at
  local redirected='' expands='' meaning
  if meaning=$(alias -- "$1" 2>/dev/null) && [[ $1 != stocktake && $line == "$1"* ]]; then
    meaning=${meaning#*=\'} meaning=${meaning%\'}
    line=${meaning//"'\\''"/\'}${line:${#1}}
  fi
  local replaced=$((${#line} - ${#2}))
  for ((at = 0; at < ${#line}; at++)); do
    char=${line:at:1}
    if [[ $char == \\ && $quote != \' && (-z $quote || ${line:at+1:1} == [\\\"\$\`]) ]]; then
      at=$((at + 1)) && word=$word${line:at:1} started=1
    elif [[ $char == "$quote" ]]; then
      quote=''
    elif [[ -z $quote && $char == [\'\"] ]]; then
      quote=$char started=1
    elif [[ -z $quote && $char == [[:space:]\<\>\&\|] ]]; then
      # The shell keeps a redirection to itself: its number, its sign and its target.
      if [[ $started && -z $redirected ]]; then
        [[ $char == [\<\>] && $word != *[!0-9]* ]] || words[${#words[@]}]=$word
      fi
      [[ $started ]] && redirected=''
      [[ $char == [\<\>] ]] && redirected=1
      word='' started='' expands=''
    else
      [[ $char == \$ && $quote != \' ]] && expands=1
      word=$word$char started=1
    fi
    ((at < replaced)) && kept=$word
  done

  if [[ $redirected || $expands || $word == \~[!/]* ]]; then
    _stocktake_files "$2"
    return
  fi

  local program=${words[0]} answers=() answer
  [[ $program == */* && -x $program ]] || program=stocktake
  while IFS= read -r answer; do
    answers[${#answers[@]}]=$answer
  done < <("$program" __complete "${words[@]:1}" "$word" 2>/dev/null </dev/null)

  local count=$((${#answers[@]} - 1)) value text
  # Without an answer, the completion plugin is disabled or the program is gone.
  if ((count < 0)); then
    _stocktake_files "$2"
    return
  fi
  COMPREPLY=()
  for ((at = 0; at < count; at++)); do
    answer=${answers[at]}
    value=${answer%%$'\t'*}
    text=${value:${#kept}}
    if [[ ${COMP_TYPE-} == 63 && $count -gt 1 ]]; then
      # Bash is only listing them.
      if [[ ${answers[count]} == :paths ]]; then
        text=${text#"${text%/?*}"/}
      elif [[ $answer != "$value" ]]; then
        printf -v text '%-22s  %s' "$text" "${answer#*$'\t'}"
        printf -v text '%-*s' $((${COLUMNS:-80} - 2)) "${text:0:${COLUMNS:-80}-2}"
      fi
    elif [[ $quote == \' ]]; then
      text=${text//\'/\'\\\'\'}
    elif [[ $quote ]]; then
      for char in \\ \" \$ \`; do text=${text//"$char"/\\$char}; done
    else
      [[ $text ]] && printf -v text %q "$text"
      [[ ${word:${#kept}} == \~* ]] && text=${text/#\\\~/\~}
      [[ $value == *[/=] || $count -gt 1 ]] || text="$text "
    fi
    COMPREPLY[at]=$text
  done
}

complete -o nospace -F _stocktake_complete stocktake

# The same for each alias of it that is known by now.
while IFS= read -r _stocktake_alias; do
  if [[ $_stocktake_alias == 'alias '*"='stocktake"[\ \']* ]]; then
    _stocktake_alias=${_stocktake_alias%%=*}
    complete -o nospace -F _stocktake_complete -- "${_stocktake_alias##* }"
  fi
done <<<"$(alias -p)"
unset _stocktake_alias
