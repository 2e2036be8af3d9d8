# Its arguments are a cluster's address, and that of a Redis which has no silo.
source("../../clients/r/tests/support/expect.R")
addresses <- commandArgs(trailingOnly = TRUE)
study <- example_study()

there <- chub_run(study, redis = addresses[1], id = "from-r")
here <- chub_run(study, dir = tempfile())

stopifnot(there$fits$converged, nchar(attr(there, "sha256")) == 64)
expect_same(attr(there, "sha256"), attr(here, "sha256"))
expect_same(there$series, here$series)
expect_same(chub_command("status", "from-r", "--redis", addresses[1], "--json")$state, "finished")
expect_condition(chub_run(study, redis = addresses[2], timeout = 1), "chub_cluster_error", "No silo")
