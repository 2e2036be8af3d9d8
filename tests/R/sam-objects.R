# Builds what stockassessment's setup.sam.data() and loadConf() return, from a folder of its files. It shares nothing with the converter.

numbers_in <- function(line) scan(text = sub("#.*", "", line), quiet = TRUE)

rows_in <- function(lines) do.call(rbind, Filter(length, lapply(lines, numbers_in)))

span <- function(line) Reduce(seq, numbers_in(line)[1:2])

lines_of <- function(path) iconv(readLines(path, warn = FALSE), "latin1", "ASCII", sub = "?")

read_at_age <- function(path) {
  lines <- lines_of(path)
  years <- span(lines[3])
  ages <- span(lines[4])
  rows <- rows_in(lines[-(1:5)])
  table <- rows[rep_len(seq_len(nrow(rows)), length(years)), pmin(seq_along(ages), ncol(rows)), drop = FALSE]
  structure(table, dimnames = list(years, ages))
}

read_surveys <- function(path) {
  lines <- trimws(lines_of(path)[-(1:2)])
  lines <- lines[nzchar(lines)]
  blocks <- unname(split(lines, cumsum(grepl("^[A-Za-z#]", lines))))
  lapply(blocks, function(block) {
    rows <- rows_in(block[-(1:4)])
    ages <- span(block[4])
    values <- rows[, 1 + seq_along(ages), drop = FALSE] / rows[, 1]
    structure(values, dimnames = list(span(block[2]), ages), time = mean(numbers_in(block[3])[3:4]), name = gsub("\\s", "", block[1]))
  })
}

# A matrix for each year.
read_covariances <- function(path) {
  rows <- rows_in(lines_of(path)[-(1:5)])
  lapply(unname(split(seq_len(nrow(rows)), (seq_len(nrow(rows)) - 1) %/% ncol(rows))), function(own) rows[own, ])
}

sam_data <- function(folder) {
  files <- function(pattern) list.files(folder, pattern, full.names = TRUE)
  catches <- lapply(files("^cn(_[0-9]+)?[.]dat"), read_at_age)
  surveys <- read_surveys(files("^survey"))
  sums <- lapply(files("^cn_sum"), read_at_age)
  fleets <- c(catches, surveys, sums)
  types <- c(rep(0, length(catches)), ifelse(vapply(surveys, function(one) colnames(one)[1] == "-1", NA), 3, 2), rep(7, length(sums)))
  errors <- function(stem, f) files(sprintf("^%s_%05d", stem, f))
  covariances <- lapply(seq_along(fleets), function(f) unlist(lapply(errors("cov", f), read_covariances), recursive = FALSE))
  long <- do.call(rbind, lapply(seq_along(fleets), function(f) {
    table <- fleets[[f]]
    weight <- c(unlist(lapply(errors("weight", f), read_at_age)), unlist(if (length(covariances[[f]])) t(sapply(covariances[[f]], diag))))
    cbind(
      year = as.numeric(rownames(table))[row(table)], fleet = f, age = as.numeric(colnames(table))[col(table)],
      logobs = log(ifelse(c(table) > 0, c(table), NA)), weight = if (is.null(weight)) NA else weight
    )
  }))
  for (path in files("^tag")) {
    tags <- read.table(path, header = TRUE)
    types <- c(types, 5)
    own <- as.matrix(tags[c("RecaptureY", "Yearclass", "Nscan", "R", "Type")])
    long <- rbind(
      cbind(long, matrix(NA, nrow(long), 5, dimnames = list(NULL, colnames(own)))),
      cbind(tags$ReleaseY, length(types), tags$ReleaseY - tags$Yearclass, log(exp(tags$r)), NA, trunc(own))
    )
  }
  long <- long[order(long[, "year"], long[, "fleet"], long[, "age"]), ]
  years <- min(long[, "year"]):max(long[, "year"])
  in_years <- function(path) (function(table) table[rownames(table) %in% years, ])(read_at_age(path))
  one <- function(stem) in_years(files(paste0("^", stem, "[.]dat")))
  by_fleet <- function(stem) simplify2array(rep_len(lapply(files(paste0("^", stem, "[._]")), in_years), length(catches)))
  index <- matrix(NA_integer_, length(fleets), length(years), dimnames = list(NULL, years))
  for (f in which(lengths(covariances) > 0)) index[f, rownames(fleets[[f]])] <- seq_along(covariances[[f]]) - 1L
  sum_key <- matrix(0, length(types), length(types))
  sum_key[types == 7, types == 0] <- 1
  data <- list(
    noFleets = length(types), fleetTypes = as.integer(types),
    sampleTimes = replace(0 * types, types %in% 2:3, sapply(surveys, attr, "time")), noYears = length(years), years = years,
    nobs = nrow(long), idxCor = index, minWeek = -1, maxWeek = -1, aux = long[, -(4:5)], logobs = long[, "logobs"],
    weight = long[, "weight"], propMat = one("mo"), stockMeanWeight = one("sw"), catchMeanWeight = by_fleet("cw"), natMor = one("nm"),
    landFrac = by_fleet("lf"), disMeanWeight = by_fleet("dw"), landMeanWeight = by_fleet("lw"), propF = by_fleet("pf"),
    propM = one("pm"), corList = lapply(unlist(covariances, recursive = FALSE), cov2cor), sumKey = sum_key
  )
  structure(data, fleetNames = replace(paste("Fleet", seq_along(types)), types %in% 2:3, sapply(surveys, attr, "name")))
}

sam_conf <- function(path) {
  lines <- trimws(grep("^\\s*(#|$)", lines_of(path), value = TRUE, invert = TRUE))
  blocks <- split(lines, cumsum(startsWith(lines, "$")))
  names(blocks) <- substring(vapply(blocks, `[`, "", 1), 2)
  matrices <- "^(keyLogF|keyQpow|keyVarF|keyVarObs|keyCorObs|keyParScaledYA|keyXtraSd|predVarObsLink|keyCatchWeight)"
  Map(function(name, block) {
    if (name %in% c("obsCorStruct", "obsLikelihoodFlag")) return(factor(scan(text = block[-1], what = "", quiet = TRUE)))
    if (length(block) == 1) return(if (grepl(matrices, name)) matrix(NA_integer_, 0, 4) else numeric())
    if (grepl(matrices, name)) rows_in(block[-1]) else numbers_in(block[-1])
  }, names(blocks), blocks)
}
