/** Makes one routine for each key, when it is first asked for, so that a runtime compiles it once. */
export function family<Key extends string, Member>(make: (key: Key) => Member): (key: Key) => Member {
  const members = new Map<Key, Member>();
  return (key) => {
    if (!members.has(key)) members.set(key, make(key));
    return members.get(key) as Member;
  };
}
