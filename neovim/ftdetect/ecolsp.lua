local extensions =
  { josh = "josh", jshc = "jshc", ecomod = "ecomod", eco = "ecomod", tbsl = "tbsl" }

-- Files from Windows come as OAK.JOSH too, and `extension` minds the case.
local patterns = {}
for extension, filetype in pairs(extensions) do
  local any_case = extension:gsub(".", function(letter)
    return "[" .. letter .. letter:upper() .. "]"
  end)
  patterns[".*%." .. any_case] = { filetype, { priority = -1 } }
end

vim.filetype.add({ extension = extensions, pattern = patterns })
