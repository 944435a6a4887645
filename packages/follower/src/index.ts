export { type Follower, type FollowerStatus, follow } from './follow.js'
export type { FollowOptions } from './options.js'
