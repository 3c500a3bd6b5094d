using Xunit;

namespace Forecasting.Testing;

/// <summary>Finds files in the checkout, and the real data that may lie beside it.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot();

    /// <summary>The folder of real data and peers' scripts, which is not part of the repository.</summary>
    public static string SharedRoot { get; } = Path.GetFullPath(Path.Combine(Root, "..", "shared"));

    public static string File(string relativePath) => Path.Combine(Root, relativePath);

    /// <summary>A file under <see cref="SharedRoot"/>. Skips the running test when it is absent.</summary>
    public static string Shared(string relativePath)
    {
        var path = Path.Combine(SharedRoot, relativePath);
        Assert.SkipUnless(System.IO.File.Exists(path), $"Needs ../shared/{relativePath}.");
        return path;
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!System.IO.File.Exists(Path.Combine(folder.FullName, "Forecasting.Grpc.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("Tests run from inside the checkout.");
        }

        return folder.FullName;
    }
}
