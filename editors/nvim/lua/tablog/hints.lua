--- Neovim 0.11 draws a line's hints once for each version of the text, and once more when a refresh is asked for. If
--- it redraws before the reply to that, the new answer is never shown. So a changed reply is followed by a refresh.
local M = {}

---@type lsp.Handler
function M.handle(err, hints, context)
  local buffer = assert(context.bufnr)
  local reply = vim.fn.sha256(vim.json.encode(hints or {}))
  vim.lsp.handlers['textDocument/inlayHint'](err, hints, context)
  if err or not vim.api.nvim_buf_is_loaded(buffer) then
    return
  end
  local last = vim.b[buffer].tablog_hints or {}
  vim.b[buffer].tablog_hints = { version = context.version, reply = reply }
  if last.reply ~= reply and last.version == context.version then
    vim.lsp.handlers['workspace/inlayHint/refresh'](nil, nil, context)
  end
  if last.reply ~= reply or last.version ~= context.version then
    vim.api.nvim_exec_autocmds('User', { pattern = 'TablogAnswers', data = { buffer = buffer }, modeline = false })
  end
end

--- For a new server, whose first reply is news even if it is the same.
---@param buffer integer
function M.forget(buffer)
  vim.b[buffer].tablog_hints = nil
end

return M
