\name{chub_command}
\alias{chub_command}
\alias{chub_path}
\title{Find chub, and run any of its commands}
\description{
\code{chub_path} takes the program, or its folder, from the option \code{chubmackerel.chub}, or else from the environment variable
\env{CHUB_PATH}, or else from the \env{PATH}. \code{chub_command} runs it, with the conditions of \code{\link{chub_run}}.
}
\usage{
chub_command(...)
chub_path()
}
\arguments{
\item{\dots}{The words of the command, without quoting.}
}
\value{\code{chub_command} returns the lines of standard output, or with \code{"--json"} a list. \code{chub_path} returns a path.}
\examples{
tryCatch(chub_path(), chub_not_found = conditionMessage)
\dontrun{
chub_command("list", "--redis", "127.0.0.1:6380", "--json")
}
}
