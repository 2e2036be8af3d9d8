# The converters against the fits of stockassessment and frasyr. Its argument is the folder of reference material.
source("../../clients/r/tests/support/expect.R")
library(chubmackerel)
objects <- new.env()
sys.source("sam-objects.R", objects)
shared <- commandArgs(trailingOnly = TRUE)
reference <- function(kind, name) jsonlite::fromJSON(file.path(shared, "reference", kind, paste0(name, ".json")))

sam <- function(name) {
  expected <- reference("ices", name)
  folder <- file.path(shared, "data", "ices", expected$stock)
  parameters <- lapply(expected$parameters, `[[`, "estimate")
  conf <- objects$sam_conf(file.path(folder, expected$config))
  list(data = objects$sam_data(folder), conf = conf, parameters = parameters, expected = expected)
}
convert <- function(stock, map = NULL) suppressMessages(chub_from_sam(stock$data, stock$conf, stock$parameters, map))

# With all but one parameter fixed at the reference's estimates, one wrong name, scale or observation would move the nll.
held <- c(
  "bluefin", "neamacktags2", "nscod-alnar", "nscod-ar1rec", "nscod-constrec", "nscod-initstate", "nscod-qpow-predvar", "nscod-us",
  "nscod-xtrasd", "nscodcov", "nscodidx", "nscodnoisy", "nsher-ricker", "nssher", "wbsssum"
)
stocks <- sapply(held, sam, simplify = FALSE)
scenarios <- lapply(stocks, function(stock) {
  map <- lapply(stock$parameters, function(values) factor(rep(NA, length(values))))
  map$logFpar <- factor(replace(rep(NA, length(map$logFpar)), 1, 1))
  convert(stock, map)
})
nll <- vapply(stocks, function(stock) stock$expected$nll, 0)

# A whole fit, as it comes from sam.fit(), of a stock with weights and a fixed SD.
herring <- stocks$nssher
scenarios$herring <- suppressMessages(chub_from_sam(structure(class = "sam", list(
  data = herring$data, conf = herring$conf, pl = herring$parameters,
  obj = list(env = list2env(list(map = list(logSdLogN = factor(c(1, NA)), logFScaleMSY = factor(NA)))))
))))
nll["herring"] <- herring$expected$nll

# Sharing a level of the map is sharing a key of the configuration.
cod <- sam("nscod")
scenarios$mapped <- convert(cod, list(logSdLogFsta = factor(c(1, 1)), logSdLogObs = factor(c(1, 2, 3, 4, 5, 6, 3))))
keyed <- cod
keyed$conf$keyVarF[keyed$conf$keyVarF == 1] <- 0
keyed$conf$keyVarObs[keyed$conf$keyVarObs == 6] <- 2
scenarios$keyed <- convert(keyed)

read <- function(name) read.csv(file.path(shared, "data", "chub-2023", paste0(name, ".csv")), row.names = 1, check.names = FALSE)
dat <- lapply(c(caa = "catch", maa = "maturity", waa = "weight", index = "indices"), function(name) read(name)[as.character(1970:2022)])
dat$M <- replace(dat$caa, TRUE, c(0.8, 0.6, 0.51, 0.46, 0.43, 0.41, 0.4))
dat <- c(dat, list(maa.tune = NULL, waa.catch = NULL, catch.prop = NULL))
ridge <- function(...) {
  ages <- c(0, 0, 0, 0, 1)
  chub_from_frasyr(dat, list(kind = "vpa", lambda = 0.5), min.age = ages, b.est = TRUE, b.fix = c(NA, NA, 1, 1, NA), ...)
}
vpas <- list(
  `ridge-0.5-grouped-sigma-ssb-b-1` =
    ridge(abund = c("N", "N", "SSB", "SSB", "N"), max.age = c(0, 0, 0, 0, 1), sigma.constraint = c(1, 1, 2, 2, 3)),
  `ridge-0.5-vulnerable-biomass` = ridge(abund = c("N", "N", "Bs", "SSB", "N"), max.age = c(0, 0, 6, 0, 1))
)

fit <- suppressMessages(chub_run(list(scenario = c(vpas, scenarios)), workers = 1))
fits <- structure(fit$fits, row.names = fit$fits$scenario)
estimate <- function(name, quantity) fit$series$estimate[fit$series$scenario == name & fit$series$quantity == quantity]
print(cbind(fits[names(nll), c("converged", "nll", "estimated_parameters")], expected = nll), digits = 10)

stopifnot(fits$converged, abs(fits[names(nll), "nll"] - nll) < 2e-5, fits[held, "estimated_parameters"] == 1)
for (name in held) stopifnot(abs(estimate(name, "ssb") / stocks[[name]]$expected$ssb$estimate - 1) < 5e-4)
for (name in c("wbsssum", "nscodidx")) {
  for (quantity in c("catch", "landings")) {
    theirs <- stocks[[name]]$expected[[quantity]]$estimate
    stopifnot(abs(estimate(name, quantity)[seq_along(theirs)] / theirs - 1) < 5e-4)
  }
}
expect_same(fits["herring", "estimated_parameters"], herring$expected$nParameters)
stopifnot(abs(fits["mapped", "nll"] - fits["keyed", "nll"]) < 2e-5, fits["mapped", "nll"] > cod$expected$nll + 0.1)
for (name in names(vpas)) {
  file <- reference("vpa", name)
  stopifnot(abs(fits[name, "objective"] - file$expected$objective) < file$tolerance$objective_absolute)
  stopifnot(abs(estimate(name, "ssb") / 1000 / file$expected$ssb - 1) < file$tolerance$estimates_relative)
}

# What chub cannot honour is refused by name.
changed <- function(part, ...) replace(cod, part, list(modifyList(cod[[part]], list(...))))
expect_refusal(convert(changed("data", fleetTypes = c(0, 2, 6))), "fleetTypes 6")
expect_refusal(convert(changed("data", TAC = 1)), "data$TAC")
expect_refusal(convert(changed("data", sampleTimesStart = c(0, 0, 0.5), sampleTimesEnd = c(1, 0.25, 0.5))), "Fleet 2 has sampleTimesStart")
expect_refusal(convert(changed("parameters", logN = 1), list(logN = factor(NA))), "logN[1]")
expect_refusal(convert(cod, list(logSdLogN = factor(NA))), "map$logSdLogN has 1 values")
expect_refusal(convert(sam("nscod-hockey"), list(rec_pars = factor(c(NA, 1)))), "rec_pars[1]")
expect_refusal(chub_run(convert(changed("conf", keyVarLogP = 0:1))), "keyVarLogP")

# A second fleet's correlations stay with their own years.
known <- changed("data", idxCor = replace(cod$data$idxCor, cbind(c(2, 3), match(2000, cod$data$years)), 0L))
known$data$corList <- list(diag(5), diag(4))
expect_condition(convert(known), "chub_warning", "wrong matrices")
stopifnot(c("cor_00002.dat", "cor_00003.dat") %in% names(suppressWarnings(convert(known))$data$ices$content))
