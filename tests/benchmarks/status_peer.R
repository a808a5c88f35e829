# Runs LBSPR for status_accuracy.py. Argument: a folder with cases.csv and lengths.csv.
suppressMessages(library(LBSPR))
folder <- commandArgs(trailingOnly = TRUE)[1]
cases <- read.csv(file.path(folder, "cases.csv"))
lengths <- read.csv(file.path(folder, "lengths.csv"))

fit <- function(row) {
  case <- cases[row, ]
  own <- lengths[lengths$case == row - 1, ]
  life <- new("LB_pars", verbose = FALSE)
  life@Linf <- case$linf
  life@MK <- case$m_over_k
  life@L50 <- case$lm
  life@L95 <- case$lm95
  life@BinWidth <- diff(own$midlength)[1]
  catch <- new("LB_lengths", verbose = FALSE)
  catch@LMids <- own$midlength
  catch@LData <- matrix(own$count)
  catch@Years <- 1
  catch@NYears <- 1
  time <- system.time(found <- LBSPRfit(life, catch, verbose = FALSE), gcFirst = FALSE)
  c(found@SPR, sqrt(found@Vars[, "SPR"]), sum(time[1:2]))
}
found <- t(sapply(seq_len(nrow(cases)), function(row) {
  tryCatch(suppressWarnings(fit(row)), error = function(error) c(NA, NA, NA))
}))
colnames(found) <- c("spr", "se", "seconds")
write.csv(found, file.path(folder, "found.csv"), row.names = FALSE)
