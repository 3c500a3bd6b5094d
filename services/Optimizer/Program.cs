return await Forecasting.Hosting.ServiceHost.RunAsync(args, [new Forecasting.Optimizer.OptimizerModule()]);
