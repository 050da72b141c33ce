namespace Portfolio.Core.Settings;

/// <summary>A property of <see cref="StrategySettings"/> that is never a number.</summary>
internal sealed class WordSetting(string name, Func<StrategySettings, string> read, Func<StrategySettings, string, StrategySettings> write)
    : Setting(name)
{
    public override string Read(StrategySettings settings) => read(settings);

    public override StrategySettings Write(StrategySettings settings, string text) => write(settings, text);

    public override bool IsNumberIn(StrategySettings settings) => false;

    public override double? NumberIn(StrategySettings settings) => null;
}
