return await Forecasting.Hosting.ServiceHost.RunAsync(
    args,
    [new Forecasting.Trainer.TrainerModule(besideTheOthers: false)]
);
