--- The derivation buffer while it steps: its keys, its text, and the mark on the assertion in use.
local layout = require('tablog.layout')

local M = {}

local MOST_ROWS_SHOWN = 8
local marks = vim.api.nvim_create_namespace('tablog.stepping')

--- The commands of the keys that are mapped only while stepping. `%d` takes the count.
local KEYS = {
  b = 'back %d',
  n = 'over',
  o = 'out',
  c = 'continue',
  a = 'answer',
  f = 'fail',
}
local HELP = {
  's: step · b: back · n: over · o: out · c: continue · a: next answer · f: fail',
  'x: type a command, such as `help` or a side goal · Backspace: stop stepping',
}

vim.api.nvim_set_hl(0, 'TablogCurrent', { default = true, link = 'Visual' })

---@class tablog.Stepping
---@field visited table[] The replies for the last rows, in order.
---@field marked integer? The buffer with the assertion in use.

---@param stepping tablog.Stepping
local function unmark(stepping)
  if stepping.marked and vim.api.nvim_buf_is_valid(stepping.marked) then
    vim.api.nvim_buf_clear_namespace(stepping.marked, marks, 0, -1)
  end
end

--- Maps the keys.
---@param buffer integer
---@param obey fun(command: string)
---@return tablog.Stepping
function M.start(buffer, obey)
  for key, command in pairs(KEYS) do
    vim.keymap.set('n', key, function()
      obey(command:format(vim.v.count1))
    end, { buffer = buffer, nowait = true, desc = command:match('%a+') })
  end
  vim.keymap.set('n', 'x', function()
    vim.ui.input({ prompt = 'STEP> ' }, function(typed)
      return typed and obey(typed)
    end)
  end, { buffer = buffer, desc = 'Type a command' })
  return { visited = {} }
end

---@param stepping tablog.Stepping
---@param buffer integer
function M.stop(stepping, buffer)
  unmark(stepping)
  for _, key in ipairs({ 'x', unpack(vim.tbl_keys(KEYS)) }) do
    pcall(vim.keymap.del, 'n', key, { buffer = buffer })
  end
end

--- Takes in a reply to `tablog/step`.
---@param stepping tablog.Stepping
---@param reply table
---@return tablog.Line[] lines
---@return integer current The line of the current row.
function M.show(stepping, reply)
  reply.location = layout.present(reply.location)
  local earlier = vim.iter(stepping.visited):filter(function(each)
    return each.row < reply.row
  end):totable()
  stepping.visited = { unpack(earlier, math.max(#earlier - MOST_ROWS_SHOWN + 2, 1)) }
  table.insert(stepping.visited, reply)

  unmark(stepping)
  stepping.marked = reply.location and vim.uri_to_bufnr(reply.location.uri)
  if stepping.marked and vim.api.nvim_buf_is_loaded(stepping.marked) then
    local options = { line_hl_group = 'TablogCurrent', end_row = reply.location.range['end'].line, strict = false }
    vim.api.nvim_buf_set_extmark(stepping.marked, marks, reply.location.range.start.line, 0, options)
  end
  return layout.stop(stepping.visited, HELP)
end

return M
