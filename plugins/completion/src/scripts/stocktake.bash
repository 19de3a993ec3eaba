# Tab completion for stocktake. It needs bash 3.2 or later, and no other package.

_stocktake_complete() {
  # Bash's own list of words is broken at "=" and ":" and keeps its quotes, so split the line here.
  # Nothing in it is evaluated. "kept" is the start of the last word, which bash will not replace.
  local line=${COMP_LINE:0:COMP_POINT} words=() word='' kept='' quote='' started='' char at
  local replaced=$((${#line} - ${#2}))
  for ((at = 0; at < ${#line}; at++)); do
    char=${line:at:1}
    if [[ $char == \\ && $quote != \' && (-z $quote || ${line:at+1:1} == [\\\"\$\`]) ]]; then
      at=$((at + 1)) && word=$word${line:at:1} started=1
    elif [[ $char == "$quote" ]]; then
      quote=''
    elif [[ -z $quote && $char == [\'\"] ]]; then
      quote=$char started=1
    elif [[ -z $quote && $char == [[:space:]] ]]; then
      [[ $started ]] && words[${#words[@]}]=$word
      word='' started=''
    else
      word=$word$char started=1
    fi
    ((at < replaced)) && kept=$word
  done

  local program=${words[0]} answers=() answer
  [[ $program == */* && -x $program ]] || program=stocktake
  while IFS= read -r answer; do
    answers[${#answers[@]}]=$answer
  done < <("$program" __complete "${words[@]:1}" "$word" 2>/dev/null </dev/null)

  COMPREPLY=()
  local count=$((${#answers[@]} - 1)) value text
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
