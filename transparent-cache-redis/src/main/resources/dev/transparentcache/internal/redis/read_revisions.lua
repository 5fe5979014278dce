-- Reads one table's revisions, and starts to keep those that are not kept yet.
-- KEYS[1]: the table's hash.
-- ARGV: the caller's cursor, the lifetime in ms, the number of axes, the axes, the fields.
-- Returns the cursor, each axis' floor, and each field's revision.
local key, lifetime, axes = KEYS[1], tonumber(ARGV[2]), tonumber(ARGV[3])
local max_axes = 32

if redis.call('TYPE', key).ok ~= 'hash' or redis.call('HEXISTS', key, 'cursor') == 0 then
  redis.call('UNLINK', key)
  redis.call('HSET', key, 'cursor', ARGV[1])
end
-- It outlives every result that was published with it, yet few reads write.
if redis.call('PTTL', key) < lifetime then
  redis.call('PEXPIRE', key, 2 * lifetime)
end

local cursor, known = unpack(redis.call('HMGET', key, 'cursor', 'axes'))
known = known or ' '
local reply = {cursor}
for i = 4, 3 + axes do
  local axis = ARGV[i]
  local kept = string.find(known, ' ' .. axis .. ' ', 1, true)
  if not kept and select(2, string.gsub(known, ' ', ' ')) <= max_axes then
    known = known .. axis .. ' '
    redis.call('HSET', key, 'axes', known, 'floor ' .. axis, cursor)
    kept = true
  end
  reply[#reply + 1] = kept and redis.call('HGET', key, 'floor ' .. axis) or false
end
for i = 4 + axes, #ARGV do
  reply[#reply + 1] = redis.call('HGET', key, ARGV[i])
end
return reply
