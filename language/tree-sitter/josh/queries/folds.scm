[
  (stanza)
  (state_section)
  (origin_section)
  (spin_section)
  (phases_section)
  (handler)
  (if_statement)
] @fold
