\name{chub_run}
\alias{chub_run}
\alias{chub_check}
\title{Run or check a study}
\description{
\code{chub_run} runs a study to its end, here or on a cluster, and reads its tables. \code{chub_check} validates it, and prints how its
data were read and the value of every key.
}
\usage{
chub_run(study, dir = NULL, out = NULL, workers = NULL, redis = NULL,
         id = NULL, tls = NULL, redis_ca = NULL, timeout = NULL, tables = NULL)
chub_check(study, dir = NULL, quick = FALSE)
}
\arguments{
\item{study}{A list for \code{\link{chub_write}}, or the path of a study file.}
\item{dir}{Where a list is written. By default it is a temporary folder, which is the same for an equal study.}
\item{out}{The output folder. By default it is beside the study file.}
\item{workers}{How many fits run at once on this machine. By default, one for each core.}
\item{redis}{The address of a cluster, as \code{"HOST:PORT"}.}
\item{id, tls, redis_ca, timeout}{The options of those names of \command{chub run}, for a cluster.}
\item{tables}{The tables to read, as in \code{\link{chub_read}}.}
\item{quick}{Whether to leave out the estimate of the work.}
}
\details{
An interrupt stops \command{chub}, and the same call goes on from the work that was finished. A study on a cluster runs on meanwhile.
}
\section{Conditions}{
\describe{
\item{\code{chub_input_error}}{Bad input. It has \code{file}, \code{line} and \code{column}, each \code{NA} if there is none, and
\code{problem} and \code{cure}.}
\item{\code{chub_cluster_error}}{The cluster does not answer, or refuses.}
\item{\code{chub_interrupted}}{Something other than R stopped \command{chub}.}
\item{\code{chub_not_found}}{See \code{\link{chub_path}}.}
\item{\code{chub_error}}{Any of those, and any other failure. If \command{chub} ran, \code{status} is its exit status.}
\item{\code{chub_not_converged}}{A warning, with the \code{scenarios}. Where there is no fit at all it is also a \code{chub_fit_failed}.}
\item{\code{chub_warning}}{Any warning.}
\item{\code{chub_message}}{A line of progress, a notice about the data, or a fit's warning. The last two are also in the table
\code{warnings}.}
}
}
\value{\code{chub_run} returns what \code{\link{chub_read}} does. \code{chub_check} returns its lines, invisibly.}
\examples{
\dontrun{
chub_command("init", "my-stock")
fit <- chub_run("my-stock/study.toml")
subset(fit$series, quantity == "ssb")
}
}
