using System.IO.Compression;
using System.Xml;
using Forecasting.Series.Problems;

namespace Forecasting.Diagnostics.Tables;

/// <summary>Finds why cells of an xlsx file that a spreadsheet shows as filled are empty to a reader.</summary>
internal static class WorkbookFlaws
{
    private const string StrictNamespace = "http://purl.oclc.org/ooxml/spreadsheetml/main";

    /// <summary>The cause and its remedy, or null if the file shows none.</summary>
    public static ForecastingException? Find(SourceFile file)
    {
        if (!file.IsZip)
        {
            return null;
        }

        try
        {
            using var archive = new ZipArchive(file.Open());
            var sheets = archive.Entries.Where(entry =>
                entry.FullName.StartsWith("xl/worksheets/", StringComparison.OrdinalIgnoreCase)
                && entry.Name.EndsWith(".xml", StringComparison.OrdinalIgnoreCase)
            );
            return sheets.Select(sheet => FindIn(sheet, file.Name)).FirstOrDefault(flaw => flaw is not null);
        }
        catch (Exception error) when (error is XmlException or InvalidDataException)
        {
            return null;
        }
    }

    private static ForecastingException? FindIn(ZipArchiveEntry sheet, string fileName)
    {
        using var xml = XmlReader.Create(sheet.Open(), new() { CloseInput = true });
        xml.MoveToContent();
        if (xml.NamespaceURI == StrictNamespace)
        {
            return new(
                Codes.UnsupportedFormat,
                $"{fileName} is a Strict Open XML workbook, which cannot be read. "
                    + "Save it as an ordinary Excel workbook (.xlsx), or as CSV."
            );
        }

        if (FirstFormulaWithoutValue(xml) is not { } cell)
        {
            return null;
        }

        return new(
            Codes.FormulasNotCalculated,
            $"{fileName} has formulas whose values were never saved, the first in cell {cell}, so they read as empty. "
                + "Open the file in a spreadsheet, and save it again."
        );
    }

    private static string? FirstFormulaWithoutValue(XmlReader xml)
    {
        var cell = "";
        var isText = false;
        var awaitsValue = false;
        while (xml.Read())
        {
            switch (xml.NodeType, xml.LocalName)
            {
                case (XmlNodeType.Element, "c"):
                    cell = xml.GetAttribute("r") ?? "?";
                    isText = xml.GetAttribute("t") == "str";
                    break;
                case (XmlNodeType.Element, "f"):
                    // A formula that gives text may rightly give none.
                    awaitsValue = !isText;
                    break;
                case (XmlNodeType.Element, "v") when !xml.IsEmptyElement:
                    xml.Read();
                    awaitsValue &= xml.NodeType != XmlNodeType.Text;
                    break;
                case (XmlNodeType.EndElement, "c") when awaitsValue:
                    return cell;
            }
        }

        return null;
    }
}
