-- :checkhealth ecolsp

local health = vim.health

local M = {}

local VERSION_MS = 30000

local function check_version(command)
  local asking = vim.tbl_filter(function(word)
    return word ~= "serve"
  end, command)
  table.insert(asking, "--version")
  local started, process = pcall(vim.system, asking, { text = true })
  local result = started and process:wait(VERSION_MS) or { code = 1, stderr = process }
  if result.code == 0 then
    health.ok(("%s, from %s"):format(vim.trim(result.stdout), command[1]))
  else
    health.error(
      ("`%s` failed: %s"):format(table.concat(asking, " "), vim.trim(result.stderr or ""))
    )
  end
end

local function check_server()
  local server = require("ecolsp.server")
  local command = vim.lsp.config.ecolsp.cmd
  health.start("Language server")
  if server.missing_program() then
    return health.error(("cannot find `%s`"):format(server.missing_program()), {
      "Install it, then restart Neovim: " .. server.INSTALL_COMMAND,
      'Or say where it is: vim.lsp.config("ecolsp", { cmd = { "/path/to/ecolsp", "serve" } })',
    })
  elseif type(command) == "table" then
    check_version(command)
  end
  for _, client in ipairs(vim.lsp.get_clients({ name = "ecolsp" })) do
    health.ok(("running in %s"):format(client.root_dir or "no folder"))
  end
  health.info("its log is " .. vim.lsp.get_log_path())
end

local function check_parser(language, state)
  if state == "absent" then
    return health.info(
      language .. ": not built, so highlighting is basic. :EcoBuildParsers builds it"
    )
  end
  local loaded, reason = pcall(vim.treesitter.query.get, language, "highlights")
  if not loaded then
    health.error(("%s: does not load: %s"):format(language, reason), "Run :EcoBuildParsers")
  elseif state == "outdated" then
    health.warn(language .. ": built from an older grammar", "Run :EcoBuildParsers")
  else
    health.ok(language .. ": built")
  end
end

local function check_parsers()
  local parsers = require("ecolsp.parsers")
  health.start("tree-sitter (optional)")
  for _, language in ipairs(parsers.LANGUAGES) do
    check_parser(language, parsers.state(language))
  end
  local compiler = parsers.compiler()
  health.info(
    compiler and "C compiler: " .. table.concat(compiler, " ") or "no C compiler was found"
  )
end

function M.check()
  health.start("Neovim")
  if vim.fn.has("nvim-0.11") == 0 then
    return health.error("ecolsp needs Neovim 0.11 or later")
  end
  health.ok("version " .. tostring(vim.version()))
  check_server()
  check_parsers()
end

return M
