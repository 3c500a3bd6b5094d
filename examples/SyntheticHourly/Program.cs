using Forecasting.Examples;

Console.Write(args is ["substations"] ? SyntheticSubstations.Csv() : SyntheticLoad.Csv(SyntheticLoad.Example()));
