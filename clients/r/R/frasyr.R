frasyr_measures <- c(N = "numbers", B = "biomass", SSB = "ssb", Bs = "vulnerable")
frasyr_tables <- c(caa = "catch", waa = "weight", maa = "maturity", M = "natural_mortality")

chub_from_frasyr <- function(dat, model, ..., abund = NULL, min.age = 0, max.age = 0, b.est = FALSE, b.fix = NULL,
                             sigma.constraint = NULL) {
  if (...length() > 0) {
    refuse(
      paste0("These arguments are not converted: ", listed(sub("^$", "one without a name", c(...names(), "")[seq_len(...length())])), "."),
      "Set chub's own keys in model, or in the study that this returns. See ?chub_from_frasyr."
    )
  }
  if (missing(model) || !is.list(model)) {
    refuse("model must be a list of chub's [model] keys.", "Give one, such as list(kind = \"vpa\", lambda = 0.5).")
  }
  dat <- frasyr_data(dat)
  study <- list(data = structure(dat[names(frasyr_tables)], names = unname(frasyr_tables)))
  if (differs(dat[["waa.catch"]], dat[["waa"]])) study$data$catch_weight <- dat[["waa.catch"]]
  if (!is.null(dat[["index"]])) {
    study$data$indices <- dat[["index"]]
    tuning <- list(abund = abund, min.age = min.age, max.age = max.age, b.fix = b.fix, sigma.constraint = sigma.constraint)
    study$index <- frasyr_indices(dat, Filter(Negate(is.null), tuning), b.est)
  }
  check_tuning_maturity(dat, abund)
  c(study, list(model = model))
}

# The parts that are given, as matrices.
frasyr_data <- function(dat) {
  dat <- if (is.list(dat)) Filter(Negate(is.null), dat)
  for (name in setdiff(names(frasyr_tables), names(dat))) refuse(paste0("dat has no ", name, "."), "Give the list from data.handler().")
  for (name in setdiff(names(dat), c(names(frasyr_tables), "index", "maa.tune", "waa.catch"))) {
    refuse(paste0("dat$", name, " has no counterpart in chub."), "If the assessment does not depend on it, set it to NULL.")
  }
  if (!is.null(dat[["index"]]) && is.null(dim(dat[["index"]]))) {
    dat[["index"]] <- matrix(dat[["index"]], nrow = 1, dimnames = list(NULL, colnames(dat[["caa"]])))
  }
  dat <- lapply(dat, as.matrix)
  if (!is.null(dat[["index"]]) && is.null(rownames(dat[["index"]]))) rownames(dat[["index"]]) <- seq_len(nrow(dat[["index"]]))
  if (is.null(rownames(dat[["caa"]]))) refuse("dat$caa does not name its ages.", "Give them as row names, to it and to the other tables.")
  dat
}

differs <- function(table, other) !is.null(table) && !(identical(dim(table), dim(other)) && isTRUE(all(table == other)))

check_tuning_maturity <- function(dat, abund) {
  if (!differs(dat[["maa.tune"]], dat[["maa"]])) return()
  if ("SSB" %in% abund) {
    refuse("dat$maa.tune differs from dat$maa, but chub has one maturity.", "Set it to NULL, and the SSB indices measure the stock's SSB.")
  }
  tell("dat$maa.tune is not used, since no index measures SSB.")
}

frasyr_indices <- function(dat, tuning, b.est) {
  names <- rownames(dat[["index"]])
  check_tuning(tuning, length(names), b.est)
  tuning <- lapply(tuning, rep_len, length(names))

  # frasyr counts these ages from the first row, whatever its age.
  first <- as.integer(sub("^[^0-9]*([0-9]+).*$", "\\1", rownames(dat[["caa"]])[1]))
  indices <- lapply(seq_along(names), function(i) {
    own <- lapply(tuning, `[[`, i)
    index <- list(measures = frasyr_measures[[own$abund]])
    if (own$abund != "SSB") index$ages <- range_text(first + own$min.age, first + own$max.age)
    if (b.est) index$power <- if (is.null(own$b.fix) || is.na(own$b.fix)) "estimate" else own$b.fix
    if (!is.null(own$sigma.constraint)) index$sd_group <- paste0("group-", own$sigma.constraint)
    index
  })
  structure(indices, names = names)
}

check_tuning <- function(tuning, count, b.est) {
  if (!is.character(tuning$abund)) refuse("abund must say what each row of dat$index measures.", "Give it as you do to vpa().")
  for (name in names(tuning)[!lengths(tuning) %in% c(1, count)]) {
    refuse(paste0(name, " has ", length(tuning[[name]]), " values, but dat$index has ", count, " rows."), "Give one, or one for each.")
  }
  for (kind in setdiff(tuning$abund, names(frasyr_measures))) {
    refuse(paste0("abund = \"", kind, "\" has no counterpart in chub."), paste0("Use ", listed(names(frasyr_measures)), "."))
  }
  if (!isTRUE(b.est) && !isFALSE(b.est)) refuse("b.est must be TRUE or FALSE.", "Hold some of the powers with b.fix.")
  if (!b.est && !is.null(tuning$b.fix)) refuse("b.fix needs b.est = TRUE.", "Set that, with NA in b.fix for a power that is estimated.")
  if (!is.null(tuning$sigma.constraint) && !isTRUE(all(tuning$sigma.constraint > 0))) {
    refuse("sigma.constraint must be numbers from 1.", "Give the same number to indices that share an SD.")
  }
}
