local M = {}

local LINES_TO_LOOK_AT = 200

--- The starts of lines that only TABLOG has.
local MARKS = { '^;%?', '^dec%a*%s+var', '^dec%a*%s+func', '^dec%a*%s+pred', '^dec%a*%s+cons', '^goal%s.*%.%s*$' }

--- The file type of a `.tpl` buffer, if its content is TABLOG.
---@param buffer integer?
---@return string?
function M.detect(buffer)
  if not buffer or not vim.api.nvim_buf_is_valid(buffer) then
    return nil
  end
  for _, line in ipairs(vim.api.nvim_buf_get_lines(buffer, 0, LINES_TO_LOOK_AT, false)) do
    for _, mark in ipairs(MARKS) do
      if line:lower():find(mark) then
        return 'tablog'
      end
    end
  end
  return nil
end

return M
