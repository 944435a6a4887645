import { archiveOf } from '@goosetrail/archiver'
import { withContext } from '@goosetrail/core'

export const STAFF = new Map([
  ['ann', 'Ann Okafor'],
  ['bruno', 'Bruno Silva'],
  ['mei', 'Mei Tanaka'],
  ['checkout', 'Checkout'],
  ['importer', 'Price import'],
  ['nightly', 'Nightly job'],
])

const TEAS = 'Assam Ceylon Darjeeling Genmaicha Gunpowder Jasmine Keemun Matcha Oolong Rooibos Sencha Yunnan'.split(' ')
const PACKS = ['50 g', '100 g', '250 g', '500 g', 'gift tin']
const CUSTOMERS = ['Kim Larsen', 'Omar Haddad', 'Priya Nair', 'Jonas Weber', 'Lucia Rossi', 'Tom Becker']
const CITIES = ['Oslo', 'Lyon', 'Leeds', 'Graz', 'Turin', 'Ghent']

/** Runs `work` with the clock set back, so that the shop has a past. */
async function hoursAgo(hours, work) {
  const RealDate = Date
  const now = () => RealDate.now() - Math.round(hours * 3_600_000)
  globalThis.Date = new Proxy(RealDate, {
    construct: (_, given, target) => Reflect.construct(RealDate, given.length > 0 ? given : [now()], target),
    get: (_, key) => (key === 'now' ? now : RealDate[key]),
  })
  try {
    return await work()
  } finally {
    globalThis.Date = RealDate
  }
}

function opening({ Product, Customer, Coupon }) {
  const product = (tea, pack, index) => ({
    name: `${tea}, ${pack}`,
    sku: `${tea}-${index + 1}`.toUpperCase(),
    price: 4 + tea.length + 5 * index,
    stock: 40,
    description: `A smooth ${tea} from a small garden, picked by hand in spring. Brew it for three minutes in hot water.`,
    tags: ['loose leaf', 'organic', 'bestseller'],
  })
  const customer = (name, index) => ({
    name,
    email: `${name.split(' ')[0].toLowerCase()}@example.com`,
    phone: `555 010${index}`,
    tier: 'standard',
    address: { street: `${index + 3} Mill Lane`, city: CITIES[index] },
  })
  const stock = (teas) => () =>
    Product.insertMany(teas.flatMap((tea) => PACKS.map((pack, index) => product(tea, pack, index))))
  return [
    ...[0, 1, 2, 3, 4, 5].map((day) => [166 - 4 * day, 'mei', 'New teas', stock(TEAS.slice(2 * day, 2 * day + 2))]),
    [164, 'ann', 'From the old shop', () => Customer.insertMany(CUSTOMERS.map(customer))],
    [
      158,
      'bruno',
      'Opening offers',
      () => Coupon.insertMany([10, 20].map((percent) => ({ code: `TEA${percent}`, percent }))),
    ],
  ]
}

function trade({ Product, Order }) {
  return Array.from({ length: 26 }, (_, index) => {
    const hours = 142 - 5.3 * index - ((index * 7) % 4)
    const [number, qty, tea] = [`#${1001 + index}`, 1 + (index % 3), TEAS[(index * 5) % 12]]
    const order = { number, customer: CUSTOMERS[index % 6], status: 'paid', total: qty * (9 + tea.length) }
    async function buy() {
      await Order.create({ ...order, items: [{ product: `${tea}, 100 g`, qty }] })
      await Product.updateOne({ name: `${tea}, 100 g` }, { $inc: { stock: -qty } })
    }
    const ship = () => Order.updateOne({ number }, { status: 'shipped' })
    return [[hours, 'checkout', undefined, buy], ...(hours > 14 ? [[hours - 7, 'bruno', 'Picked up', ship]] : [])]
  }).flat()
}

function incidents({ Product, Customer, Order, Coupon }) {
  const sencha = { sku: 'SENCHA-2' }
  const rewritten = {
    description:
      'A bright, grassy Sencha from a family garden, picked by hand in spring. Brew it for two minutes in hot water.',
    tags: ['bestseller', 'loose leaf', 'organic'],
  }
  const moved = { 'address.street': '12 Harbour Road', 'address.city': 'Bergen', phone: '555 0199' }
  const lyon = { name: 'Omar Haddad' }
  return [
    [96, 'ann', 'Ten orders this year', () => Customer.updateOne(lyon, { tier: 'gold' })],
    [90, 'mei', 'The spring harvest costs more', () => Product.updateOne(sencha, { price: 17 })],
    // Past the plugins, as from a database shell. The customer's timeline shows a break.
    [
      80,
      'nobody',
      undefined,
      () => Customer.db.db.collection('customers').updateOne(lyon, { $set: { tier: 'staff' } }),
    ],
    [70, 'bruno', 'The offer has ended', () => Coupon.deleteOne({ code: 'TEA20' })],
    [52, 'mei', 'The supplier has stopped', () => Product.deleteMany({ sku: ['KEEMUN-5', 'YUNNAN-5'] })],
    [44, 'nightly', 'Cold storage', () => archiveOf(Order).move({ number: ['#1001', '#1002', '#1003'] })],
    [27, 'ann', 'Looks like a duplicate', () => Customer.deleteOne({ name: 'Tom Becker' })],
    [
      1.4,
      'importer',
      'Supplier price list',
      () => Product.updateMany({}, { $mul: { price: 100 } }),
      { file: 'prices-in-cents.csv' },
    ],
    [0.9, 'bruno', 'A customer asked about the price', () => Product.updateOne({ sku: 'MATCHA-1' }, { price: 11 })],
    [0.5, 'ann', 'She has moved house', () => Customer.updateOne({ name: 'Kim Larsen' }, moved)],
    [0.2, 'mei', 'New copy for the spring catalogue', () => Product.updateOne(sencha, rewritten)],
  ]
}

/** A week in the shop, which ends with an import that took cents for euros. */
export async function playWeek(models) {
  const events = [opening, trade, incidents].flatMap((part) => part(models)).sort(([a], [b]) => b - a)
  for (const [hours, actor, reason, work, meta] of events)
    await hoursAgo(hours, () => withContext({ actor, reason, meta }, work))
}
