packages:
  - packages/*
  - testing
  - demo
  - bench

# No dependency needs its install script.
onlyBuiltDependencies: []

# In the benchmark, mongoose-patch-history gets the Mongoose that it is measured on, and the bluebird that it forgets.
overrides:
  mongoose-patch-history>mongoose: ^8.24.15
packageExtensions:
  mongoose-patch-history:
    dependencies:
      bluebird: ^3.7.2
