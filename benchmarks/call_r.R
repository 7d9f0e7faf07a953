# Calls an R package for peers.py.
package <- commandArgs(TRUE)[1]
library(package, character.only = TRUE)
name <- commandArgs(TRUE)[2]
d <- matrix(readBin(commandArgs(TRUE)[3], "double", 1e7), ncol = 3)
in_logs <- startsWith(name, "log")
call <- switch(package,
    tweeDEseq = function(x, lam, p) dPT(x, lam / (1 - p), (1 + p) / (1 - p), -1),
    NeMo = function(x, lam, p) sapply(x + 1, function(n) computePValue(lam, p, n)),
    polyaAeppli = function(x, lam, p) switch(sub("log", "", name),
        pmf = dPolyaAeppli(x, lam, p, in_logs), cdf = pPolyaAeppli(x, lam, p, TRUE, in_logs),
        sf = pPolyaAeppli(x, lam, p, FALSE, in_logs), ppf = qPolyaAeppli(x, lam, p),
        rvs = rPolyaAeppli(length(x), lam, p)))
one <- function(x, lam, p) tryCatch(suppressWarnings(call(x, lam, p)), error = function(e) x * NaN)
run <- if (all(d[, 2] == d[1, 2])) function() one(d[, 1], d[1, 2], d[1, 3]) else
    function() mapply(one, d[, 1], d[, 2], d[, 3])
best <- Inf
for (i in 1:3) {
    start <- Sys.time()
    values <- run()
    best <- min(best, as.numeric(Sys.time() - start, units = "secs"))
}
cat(sprintf("%.17g", c(best, as.numeric(values))))
