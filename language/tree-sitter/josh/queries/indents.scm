[
  (stanza)
  (state_section)
  (origin_section)
  (spin_section)
  (phases_section)
  (handler)
  (const_statement)
  (return_statement)
  (body)
  (range)
  (arguments)
  (parenthesized_expression)
] @indent.begin

["end" "}" ")" "]"] @indent.branch
["}" ")" "]"] @indent.end
(stanza (stanza_kind) @indent.end .)
(comment) @indent.auto
