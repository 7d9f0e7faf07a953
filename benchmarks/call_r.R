# Calls the R package for peers.py.
library(polyaAeppli)
name <- commandArgs(TRUE)[1]
d <- matrix(readBin(commandArgs(TRUE)[2], "double", 1e7), ncol = 3)
in_logs <- startsWith(name, "log")
one <- function(x, lam, p) tryCatch(suppressWarnings(switch(sub("log", "", name),
    pmf = dPolyaAeppli(x, lam, p, in_logs), cdf = pPolyaAeppli(x, lam, p, TRUE, in_logs),
    sf = pPolyaAeppli(x, lam, p, FALSE, in_logs), ppf = qPolyaAeppli(x, lam, p),
    rvs = rPolyaAeppli(length(x), lam, p))), error = function(e) x * NaN)
run <- if (all(d[, 2] == d[1, 2])) function() one(d[, 1], d[1, 2], d[1, 3]) else
    function() mapply(one, d[, 1], d[, 2], d[, 3])
best <- Inf
for (i in 1:3) {
    start <- Sys.time()
    values <- run()
    best <- min(best, as.numeric(Sys.time() - start, units = "secs"))
}
cat(sprintf("%.17g", c(best, as.numeric(values))))
