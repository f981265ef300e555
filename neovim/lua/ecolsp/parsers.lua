-- Builds and loads the tree-sitter grammars. Everything else works without them.
--
-- Each parser is installed together with its queries, so the two still match after the clone
-- has moved on.

local notify = require("ecolsp.notify")

local M = {}

M.LANGUAGES = { "josh", "ecomod", "tbsl" }
M.SOURCES = require("ecolsp.checkout") .. "/language/tree-sitter"

local INSTALLED = vim.fs.normalize(vim.fn.stdpath("data") .. "/ecolsp")
local QUERIES = { "highlights", "folds", "indents", "locals" }

local function source(language, path)
  return vim.fs.joinpath(M.SOURCES, language, path)
end

local function library(language)
  return ("%s/parser/%s.so"):format(INSTALLED, language)
end

local function stamp(language)
  return ("%s/queries/%s/built-from"):format(INSTALLED, language)
end

local function read(path)
  return vim.uv.fs_stat(path) and vim.fn.readblob(path) or ""
end

local function fingerprint(language)
  local texts =
    { read(source(language, "src/grammar.sha256")), read(source(language, "src/scanner.c")) }
  for _, query in ipairs(QUERIES) do
    table.insert(texts, read(source(language, "queries/" .. query .. ".scm")))
  end
  return vim.fn.sha256(table.concat(texts))
end

---@param language string
---@return "absent"|"outdated"|"current"
function M.state(language)
  if not vim.uv.fs_stat(library(language)) then
    return "absent"
  end
  return vim.trim(read(stamp(language))) == fingerprint(language) and "current" or "outdated"
end

---@return string[]? command
function M.compiler()
  for _, command in ipairs({ vim.env.CC or "", "cc", "gcc", "clang", "zig cc", "cl" }) do
    local words = vim.split(command, "%s+", { trimempty = true })
    if words[1] and vim.fn.executable(words[1]) == 1 then
      return words
    end
  end
end

local function compile_command(compiler, language, output)
  local command = vim.deepcopy(compiler)
  local include = "-I" .. source(language, "src")
  if vim.fn.fnamemodify(command[1], ":t:r") == "cl" then
    vim.list_extend(command, { "-nologo", "-LD", "-O2", "-utf-8", include, "-Fe" .. output })
  else
    vim.list_extend(command, { "-shared", "-std=c11", "-O1", include, "-o", output })
    table.insert(command, vim.fn.has("win32") == 0 and "-fPIC" or nil)
  end
  for _, file in ipairs({ source(language, "src/parser.c"), source(language, "src/scanner.c") }) do
    table.insert(command, vim.uv.fs_stat(file) and file or nil)
  end
  return command
end

--- Throws the reason if it cannot.
local function install(compiler, language)
  local queries = vim.fs.dirname(stamp(language))
  local scratch = INSTALLED .. "/build"
  for _, folder in ipairs({ queries, scratch, vim.fs.dirname(library(language)) }) do
    vim.fn.mkdir(folder, "p")
  end
  -- Built elsewhere and moved in: writing over a loaded library crashes whoever has it loaded.
  local built = ("%s/%s.so"):format(scratch, language)
  local result =
    vim.system(compile_command(compiler, language, built), { cwd = scratch, text = true }):wait()
  if result.code ~= 0 then
    error(("%s failed. %s"):format(compiler[1], vim.trim(result.stderr .. result.stdout)), 0)
  end
  local moved, reason = vim.uv.fs_rename(built, library(language))
  if not moved then
    error(reason, 0)
  end
  for _, query in ipairs(QUERIES) do
    local name = query .. ".scm"
    vim.fn.writefile(vim.fn.readfile(source(language, "queries/" .. name)), queries .. "/" .. name)
  end
  vim.fn.writefile({ fingerprint(language) }, stamp(language))
end

--- Puts what has been built on the runtime path.
function M.load()
  if vim.uv.fs_stat(INSTALLED) then
    vim.opt.runtimepath:remove(INSTALLED)
    vim.opt.runtimepath:append(INSTALLED)
  end
end

--- Highlights with tree-sitter if there is a parser. If not, the syntax file stays in charge.
---@param buffer integer
function M.highlight(buffer)
  local language = vim.bo[buffer].filetype
  if
    vim.list_contains(M.LANGUAGES, language)
    and #vim.treesitter.query.get_files(language, "highlights") > 0
  then
    pcall(vim.treesitter.start, buffer, language)
  end
end

function M.build()
  local compiler = M.compiler()
  if not vim.uv.fs_stat(M.SOURCES) then
    return notify.warn(
      "the grammars are not at " .. M.SOURCES .. ". Keep neovim/ inside its clone."
    )
  elseif not compiler then
    return notify.warn("no C compiler was found. Install gcc, clang or zig, or set $CC.")
  end

  local replaced = false
  for _, language in ipairs(M.LANGUAGES) do
    replaced = replaced or M.state(language) == "outdated"
    local built, reason = pcall(install, compiler, language)
    if not built then
      return notify.warn(("cannot build the %s parser: %s"):format(language, reason))
    end
  end
  if replaced then
    -- A parser that is loaded cannot be swapped.
    return notify.info("parsers rebuilt. Restart Neovim to use them.")
  end
  M.load()
  for _, buffer in ipairs(vim.tbl_filter(vim.api.nvim_buf_is_loaded, vim.api.nvim_list_bufs())) do
    M.highlight(buffer)
  end
  notify.info("parsers built.")
end

return M
