-- What every file type of ours sets in its buffer.

local M = {}

---@param language { commentstring: string, comments: string, includeexpr?: string, match_words?: string }
function M.set_up(language)
  if vim.b.did_ftplugin or vim.fn.has("nvim-0.11") == 0 then
    return
  end
  vim.b.did_ftplugin = 1

  vim.bo.commentstring = language.commentstring
  vim.bo.comments = language.comments
  vim.bo.includeexpr = language.includeexpr or ""
  vim.b.match_words = language.match_words
  -- The layout of `ecolsp format`.
  vim.cmd("setlocal expandtab shiftwidth=2 softtabstop=-1 formatoptions-=t formatoptions+=cq")
  vim.b.undo_ftplugin = table.concat({
    "setlocal commentstring< comments< includeexpr< expandtab< shiftwidth< softtabstop< formatoptions<",
    "unlet! b:match_words",
    "call v:lua.vim.treesitter.stop()",
  }, " | ")

  require("ecolsp.parsers").highlight(vim.api.nvim_get_current_buf())
  -- Later, so that the rest of the user's configuration has had its say.
  vim.schedule(require("ecolsp.server").warn_once_if_missing)
end

return M
