using Forecasting.Cli;

return await CommandLine.RunAsync(args, Terminal.OfProcess());
