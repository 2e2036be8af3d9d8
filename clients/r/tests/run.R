source("support/expect.R")

found <- options(chubmackerel.chub = "no such program")
expect_condition(chub_command("--version"), "chub_not_found", "no such program")
options(found)
need_chub()
study <- example_study()

# Bad input names its place, in the study and in a table.
wrong <- expect_refusal(chub_run(c(study, list(model = list(recruitmnt = "ricker")))), "The line is: model.recruitmnt = \"ricker\"")
stopifnot(basename(wrong$file) == "study.toml", startsWith(readLines(wrong$file)[wrong$line], "model.recruitmnt"))
stopifnot(grepl("Did you mean \"recruitment\"", wrong$cure), grepl("^unknown key", wrong$problem), wrong$status == 2)
negative <- study
negative$data$catch["2", "2001"] <- -1
wrong <- expect_refusal(chub_check(negative, quick = TRUE), "data-catch.csv")
expect_same(c(wrong$line, wrong$column), c(4L, match("2001", colnames(study$data$catch)) + 1L))
wrong <- expect_refusal(chub_run(study, id = "mine"), "--id has no effect without --redis")
expect_same(wrong$file, NA_character_)

# Names stay text, in a folder whose name a shell would act on. A fit that does not converge is a warning.
names <- c("007", "NA", "-10%", "'=1", "TRUE", "\u30de\u30b5\u30d0, \"\u0441\"\\")
study$scenario <- structure(rep(list(list()), length(names)), names = names)
study$scenario$runaway <- list(model = list(kind = "vpa", lambda = 0), index = list(`summer-age0` = list(use = FALSE)))
study$scenario$none <- modifyList(study$scenario$runaway, list(model = list(lambda = "auto")))
study$report <- list(scenarios = "007")
study$data$catch["3", "2005"] <- 0
study$scenario[["007"]] <- list(data = list(catch = replace(study$data$catch, cbind("4", "2006"), NA)))
dir <- file.path(tempdir(), paste0("a b $(c) 'd' & %PATH%", if (l10n_info()[["UTF-8"]]) "\u9bd6"))
said <- character()
warned <- list()
fit <- withCallingHandlers(chub_run(study, dir, workers = 1), chub_message = function(line) {
  said <<- c(said, conditionMessage(line))
  invokeRestart("muffleMessage")
}, chub_not_converged = function(warning) {
  warned <<- c(warned, list(warning))
  invokeRestart("muffleWarning")
})

expect_same(fit$fits$scenario, c(names, "runaway", "none"))
expect_same(fit$fits$converged, c(rep(TRUE, length(names)), FALSE, FALSE))
expect_same(lapply(warned, `[[`, "scenarios"), list("none", "runaway"))
expect_same(vapply(warned, inherits, NA, "chub_fit_failed"), c(TRUE, FALSE))
stopifnot(any(grepl("8 of 8 scenarios done", said)), any(grepl("Not used in", said)))
expect_same(vapply(fit$at_age, class, "")[1:4], c(scenario = "character", year = "integer", age = "integer", numbers = "numeric"))
expect_same(unique(fit$data_at_age$catch_weight), NA_real_)
expect_same(unique(fit$fits$numbers_unit), NA_character_)
first <- fit$data_at_age[fit$data_at_age$scenario == "007", ]
expect_same(first$catch[paste(first$age, first$year) %in% c("3 2005", "4 2006")], c(0, NA))
expect_refusal(fit$index, "no table \"index\"")

json <- chub_json(fit)
expect_same(names(json$scenarios), fit$fits$scenario)
expect_same(as.vector(json$scenarios[["NA"]]$numbers), fit$at_age$numbers[fit$at_age$scenario == "NA"])
expect_same(dim(json$scenarios[["NA"]]$numbers), c(7L, 23L))

# A folder that is not of one whole run is refused.
out <- attr(fit, "folder")
expect_same(names(suppressWarnings(chub_read(out, "series"))), c("fits", "series"))
expect_refusal(chub_read(out, "kobe"), "no table \"kobe\"")
cat("007,ssb,2030\n", file = file.path(out, "tables", "series.csv"), append = TRUE)
expect_refusal(chub_read(out), "series.csv is not as chub wrote it")
attr(fit, "sha256") <- "that of an earlier run"
expect_refusal(chub_json(fit), "no longer holds these results")
stopifnot(file.create(file.path(out, "CHUB-INCOMPLETE.txt")))
expect_refusal(chub_read(out), "parts of two runs")
expect_refusal(chub_read(dir), "not the output folder")
