/** The search language. It uses no regular expression, so no query can backtrack. */

type Test = (names: string, lowerCase: string) => boolean;

function testOf(word: string): Test {
  const [, field, name] = /^(site|net):(.*)$/.exec(word) ?? [];
  if (field === 'site') return (names) => names.startsWith(name);
  if (field === 'net') {
    const cell = `\t${name}\t`;
    return (names) => names.includes(cell, names.indexOf('\t') + 1);
  }
  const pieces = word.toLowerCase().split('*');
  return (_, lowerCase) => {
    let from = 0;
    for (const piece of pieces) {
      const found = lowerCase.indexOf(piece, from);
      if (found < 0) return false;
      from = found + piece.length;
    }
    return true;
  };
}

/** Whether the names of a row, as a batch joins them, meet every word of the query. */
export function matcherOf(query: string): (names: string) => boolean {
  const tests = query.split(/\s+/).filter(Boolean).map(testOf);
  if (tests.length === 0) return () => true;
  return (names) => {
    const lowerCase = names.toLowerCase();
    return tests.every((test) => test(names, lowerCase));
  };
}
