require("ecolsp.buffer").set_up({
  commentstring = "# %s",
  comments = ":#",
  -- For `gf` on an import.
  includeexpr = [[substitute(v:fname, '\v^(file:)?//', '', '')]],
  -- For `%` between the two ends of a stanza.
  match_words = [[^\s*\zs\%(start\|update\|replace\)\s\+\a:^\s*\zsend\s\+\a]],
})
