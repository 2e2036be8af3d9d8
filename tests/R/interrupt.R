# An interrupt of R alone, as an editor sends it, stops chub and leaves a run that resumes.
source("../../clients/r/tests/support/expect.R")
study <- example_study()
study$scenario <- list(quick = list())
endless <- study
endless$scenario$slow <- list(diagnostics = list(jitter = 100000))
dir <- tempfile()

ending <- tryCatch(
  withCallingHandlers(chub_run(endless, dir, workers = 1), chub_message = function(line) {
    if (startsWith(conditionMessage(line), "1 of 2 scenarios done")) tools::pskill(Sys.getpid(), tools::SIGINT)
  }),
  interrupt = function(signal) "interrupted"
)

# A chub that still ran would hold the folder's lock.
expect_same(ending, "interrupted")
fit <- chub_run(study, dir, workers = 1)
stopifnot(fit$fits$converged, jsonlite::fromJSON(file.path(attr(fit, "folder"), "run.json"))$units$reused > 0)
