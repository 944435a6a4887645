packages:
  - packages/*
  - testing
  - demo
  - bench

# No dependency needs its install script.
onlyBuiltDependencies: []
