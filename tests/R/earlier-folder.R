# A folder of a release that did not declare its columns' types.
source("../../clients/r/tests/support/expect.R")
fit <- chub_read("../Stored/run-1/study-results")

stopifnot(!file.exists(file.path(attr(fit, "folder"), "tables", "columns.csv")))
expect_same(sort(paste0(names(fit), ".csv")), sort(list.files(file.path(attr(fit, "folder"), "tables"))))
expect_same(unname(vapply(fit$residuals, class, "")), c(rep("character", 4), "integer", "integer", "numeric"))
expect_same(class(fit$reference_points$label), "character")
expect_same(fit$fits$nll, unname(vapply(chub_json(fit)$scenarios, `[[`, 0, "nll")))
