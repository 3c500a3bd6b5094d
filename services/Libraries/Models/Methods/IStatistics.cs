namespace Forecasting.Models;

/// <summary>The hypothesis tests that a fit can ask for.</summary>
public interface IStatistics;
