# Tab completion for stocktake.

Register-ArgumentCompleter -Native -CommandName stocktake, stocktake.cmd, stocktake.ps1 -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    # The words are read from the syntax tree, and nothing is evaluated.
    $words = @($commandAst.CommandElements | Select-Object -Skip 1 |
        Where-Object { $_.Extent.EndOffset -lt $cursorPosition } |
        ForEach-Object { if ($_.Value -is [string]) { $_.Value } else { $_.Extent.Text } })
    $words += $wordToComplete -replace '^[''"]|[''"]$' -replace "''", "'"

    # Windows PowerShell drops empty arguments and mangles quotes, so the words go as JSON instead.
    $encoding = [Console]::OutputEncoding
    try {
        [Console]::OutputEncoding = New-Object System.Text.UTF8Encoding $false
        $env:STOCKTAKE_COMPLETE_WORDS = ConvertTo-Json -Compress -InputObject $words
        $answers = @(stocktake __complete 2>$null)
    } finally {
        $env:STOCKTAKE_COMPLETE_WORDS = $null
        [Console]::OutputEncoding = $encoding
    }

    $answers | Select-Object -SkipLast 1 | ForEach-Object {
        $value, $description = $_ -split "`t", 2
        $text = $value
        if ($value -match '[^\w./\\:=~+-]') { $text = "'" + ($value -replace "['\u2018-\u201b]", '$0$0') + "'" }
        if (-not $description) { $description = $value }
        New-Object System.Management.Automation.CompletionResult $text, $value, 'ParameterValue', $description
    }
}
