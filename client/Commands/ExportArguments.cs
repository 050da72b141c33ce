using System.CommandLine;
using Portfolio.Client.Export;

namespace Portfolio.Client.Commands;

/// <summary>The options that say which results to write, and where.</summary>
internal sealed class ExportArguments(bool isFolderRequired)
{
    private readonly Option<string> _out = Flags.Text("--out", "DIR", isFolderRequired ? "Where to write the results." : "Where to write the results. Default: results/ID.", isFolderRequired);
    private readonly Option<bool> _weights = Flags.Switch("--weights", "Also writes every portfolio, to weights.csv.");
    private readonly Option<bool> _attribution = Flags.Switch(
        "--attribution", "Also splits every period's active return, in attribution.csv.");
    private readonly Option<string> _format = Flags.Text("--format", "csv|parquet", "Of the tables. Default: csv.");

    public IEnumerable<Option> Options => [_out, _weights, _attribution, _format];

    public ExportRequest Read(ParseResult parsed, string defaultFolder = "") =>
        new(parsed.GetValue(_out) ?? defaultFolder, parsed.GetValue(_weights),
            parsed.Choice<ResultFormat>(_format) ?? ResultFormat.Csv, parsed.GetValue(_attribution));
}
