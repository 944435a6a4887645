import { render } from 'preact'
import { App } from './app.js'
import { root } from './data/api.js'

render(<App />, root)
