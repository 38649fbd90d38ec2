// The value sets that TPC-H defines, shared by the generator and the queries' parameters.

export const REGIONS = ['AFRICA', 'AMERICA', 'ASIA', 'EUROPE', 'MIDDLE EAST'];

/** In key order; `region` indexes `REGIONS`. */
export const NATIONS = [
  { name: 'ALGERIA', region: 0 },
  { name: 'ARGENTINA', region: 1 },
  { name: 'BRAZIL', region: 1 },
  { name: 'CANADA', region: 1 },
  { name: 'EGYPT', region: 4 },
  { name: 'ETHIOPIA', region: 0 },
  { name: 'FRANCE', region: 3 },
  { name: 'GERMANY', region: 3 },
  { name: 'INDIA', region: 2 },
  { name: 'INDONESIA', region: 2 },
  { name: 'IRAN', region: 4 },
  { name: 'IRAQ', region: 4 },
  { name: 'JAPAN', region: 2 },
  { name: 'JORDAN', region: 4 },
  { name: 'KENYA', region: 0 },
  { name: 'MOROCCO', region: 0 },
  { name: 'MOZAMBIQUE', region: 0 },
  { name: 'PERU', region: 1 },
  { name: 'CHINA', region: 2 },
  { name: 'ROMANIA', region: 3 },
  { name: 'SAUDI ARABIA', region: 4 },
  { name: 'VIETNAM', region: 2 },
  { name: 'RUSSIA', region: 3 },
  { name: 'UNITED KINGDOM', region: 3 },
  { name: 'UNITED STATES', region: 1 },
];

/** A phone number starts with its nation's key plus this. */
export const FIRST_COUNTRY_CODE = 10;

export const SEGMENTS = ['AUTOMOBILE', 'BUILDING', 'FURNITURE', 'HOUSEHOLD', 'MACHINERY'];
export const PRIORITIES = ['1-URGENT', '2-HIGH', '3-MEDIUM', '4-NOT SPECIFIED', '5-LOW'];
export const INSTRUCTIONS = ['COLLECT COD', 'DELIVER IN PERSON', 'NONE', 'TAKE BACK RETURN'];
export const SHIP_MODES = ['AIR', 'FOB', 'MAIL', 'RAIL', 'REG AIR', 'SHIP', 'TRUCK'];

const combine = (firsts: readonly string[], seconds: readonly string[]): string[] =>
  firsts.flatMap((first) => seconds.map((second) => `${first} ${second}`));

export const METALS = ['BRASS', 'COPPER', 'NICKEL', 'STEEL', 'TIN'];
export const TYPE_PREFIXES = combine(
  ['ECONOMY', 'LARGE', 'MEDIUM', 'PROMO', 'SMALL', 'STANDARD'],
  ['ANODIZED', 'BRUSHED', 'BURNISHED', 'PLATED', 'POLISHED'],
);
export const PART_TYPES = combine(TYPE_PREFIXES, METALS);
export const CONTAINERS = combine(
  ['JUMBO', 'LG', 'MED', 'SM', 'WRAP'],
  ['BAG', 'BOX', 'CAN', 'CASE', 'DRUM', 'JAR', 'PACK', 'PKG'],
);

export const COLORS = `
  almond antique aquamarine azure beige bisque black blanched blue blush brown burlywood burnished
  chartreuse chiffon chocolate coral cornflower cornsilk cream cyan dark deep dim dodger drab
  firebrick floral forest frosted gainsboro ghost goldenrod green grey honeydew hot indian ivory
  khaki lace lavender lawn lemon light lime linen magenta maroon medium metallic midnight mint
  misty moccasin navajo navy olive orange orchid pale papaya peach peru pink plum powder puff
  purple red rose rosy royal saddle salmon sandy seashell sienna sky slate smoke snow spring steel
  tan thistle tomato turquoise violet wheat white yellow`
  .trim()
  .split(/\s+/);

/** Q13 looks for one of these adjectives, and after it one of these nouns. */
export const SOUGHT_ADJECTIVES = ['express', 'pending', 'special', 'unusual'];
export const SOUGHT_NOUNS = ['accounts', 'deposits', 'packages', 'requests'];
