/** A server's URI with another database. `URL` cannot read one that lists several hosts. */
export function withDatabase(uri, name) {
  const [, server, database, options] = uri.match(/^(mongodb(?:\+srv)?:\/\/[^/?]+)\/?([^?]*)\??(.*)$/) ?? []
  if (!server) throw new Error('A server URI must start with mongodb:// or mongodb+srv://.')
  // Credentials belong to the URI's own database. An SRV record, and some mechanisms, name their source themselves.
  const needsSource = server.includes('@') && !/(^|&)(authSource=|authMechanism=(?!SCRAM|DEFAULT))/i.test(options)
  const source = needsSource && !server.startsWith('mongodb+srv') && `authSource=${database || 'admin'}`
  const query = [options, source].filter(Boolean).join('&')
  return `${server}/${name}${query && `?${query}`}`
}
