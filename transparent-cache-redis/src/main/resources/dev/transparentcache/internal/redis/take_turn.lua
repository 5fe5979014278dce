-- Adds the caller's tables to those that are moved, and returns all if it is the caller's turn.
-- KEYS: the set of tables, the turn.
-- ARGV: the set's lifetime in ms, the turn's length in ms, 1 to move out of turn, the tables.
if redis.call('TYPE', KEYS[1]).ok ~= 'set' then
  redis.call('UNLINK', KEYS[1])
end
for i = 4, #ARGV do
  redis.call('SADD', KEYS[1], ARGV[i])
end
redis.call('PEXPIRE', KEYS[1], ARGV[1])
if redis.call('SET', KEYS[2], '', 'NX', 'PX', ARGV[2]) or ARGV[3] == '1' then
  return redis.call('SMEMBERS', KEYS[1])
end
return {}
