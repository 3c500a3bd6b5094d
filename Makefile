export DOTNET_NOLOGO := 1
export DOTNET_CLI_TELEMETRY_OPTOUT := 1

BUILD := dotnet build --configuration Release --verbosity quiet
BENCHMARKS := dotnet artifacts/bin/Forecasting.Benchmarks/release/Forecasting.Benchmarks.dll

.PHONY: build run test papers bench clean

# Leaves the command line at bin/forecast.
build:
	$(BUILD) services/Cli
	@mkdir -p bin
	@printf '#!/bin/sh\nexec dotnet "%s/artifacts/bin/Forecasting.Cli/release/forecast.dll" "$$@"\n' "$(CURDIR)" > bin/forecast
	@chmod +x bin/forecast

# Tehran's peak for 2020-2029, by the hybrid method.
run: build
	bin/forecast annual examples/tehran-annual-peak.csv --method arima-ga-svr --format table

# Lints and tests. A check whose program is missing is listed as skipped.
test: build
	$(BUILD) Forecasting.Grpc.sln
	@sh tests/run.sh

# The papers' tables beside ours.
papers:
	$(BUILD) tests/Benchmarks
	$(BENCHMARKS) papers

# Every benchmark, or only some: make bench ONLY="serving hourly-accuracy".
bench:
	$(BUILD) tests/Benchmarks
	$(BENCHMARKS) $(ONLY)

clean:
	rm -rf artifacts bin
