using Forecasting.Examples;

Console.Write(SyntheticLoad.Csv(SyntheticLoad.Example()));
