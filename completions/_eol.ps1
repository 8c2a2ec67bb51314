
using namespace System.Management.Automation
using namespace System.Management.Automation.Language

Register-ArgumentCompleter -Native -CommandName 'eol' -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)

    $commandElements = $commandAst.CommandElements
    $command = @(
        'eol'
        for ($i = 1; $i -lt $commandElements.Count; $i++) {
            $element = $commandElements[$i]
            if ($element -isnot [StringConstantExpressionAst] -or
                $element.StringConstantType -ne [StringConstantType]::BareWord -or
                $element.Value.StartsWith('-') -or
                $element.Value -eq $wordToComplete) {
                break
        }
        $element.Value
    }) -join ';'

    $completions = @(switch ($command) {
        'eol' {
            [CompletionResult]::new('-t', '-t', [CompletionResultType]::ParameterName, 'The ending to write')
            [CompletionResult]::new('--to', '--to', [CompletionResultType]::ParameterName, 'The ending to write')
            [CompletionResult]::new('--reference', '--reference', [CompletionResultType]::ParameterName, 'Write the dominant ending of FILE')
            [CompletionResult]::new('--lone-cr', '--lone-cr', [CompletionResultType]::ParameterName, 'What to make of a CR that no LF follows')
            [CompletionResult]::new('--bom', '--bom', [CompletionResultType]::ParameterName, 'Keep, add or remove the byte order mark')
            [CompletionResult]::new('--encoding', '--encoding', [CompletionResultType]::ParameterName, 'How to read input that has no BOM')
            [CompletionResult]::new('--fix', '--fix', [CompletionResultType]::ParameterName, 'Fix what --check finds')
            [CompletionResult]::new('-o', '-o', [CompletionResultType]::ParameterName, 'Write to OUT, and leave the input alone')
            [CompletionResult]::new('--output', '--output', [CompletionResultType]::ParameterName, 'Write to OUT, and leave the input alone')
            [CompletionResult]::new('--as', '--as', [CompletionResultType]::ParameterName, 'As the first argument: take that tool''s arguments and defaults')
            [CompletionResult]::new('--since', '--since', [CompletionResultType]::ParameterName, 'Take only the files changed since REV')
            [CompletionResult]::new('--include', '--include', [CompletionResultType]::ParameterName, 'Walk only the files that match; repeatable')
            [CompletionResult]::new('--exclude', '--exclude', [CompletionResultType]::ParameterName, 'Do not walk what matches; repeatable')
            [CompletionResult]::new('--files-from', '--files-from', [CompletionResultType]::ParameterName, 'Read more paths from FILE, one a line; - is standard input')
            [CompletionResult]::new('--stdin-filename', '--stdin-filename', [CompletionResultType]::ParameterName, 'Apply the rules and protections of PATH to standard input')
            [CompletionResult]::new('-j', '-j', [CompletionResultType]::ParameterName, 'How many threads to use; the default is the machine''s cores')
            [CompletionResult]::new('--threads', '--threads', [CompletionResultType]::ParameterName, 'How many threads to use; the default is the machine''s cores')
            [CompletionResult]::new('--backup', '--backup', [CompletionResultType]::ParameterName, 'Keep each changed file''s original as NAME.bak, or with this SUFFIX')
            [CompletionResult]::new('--format', '--format', [CompletionResultType]::ParameterName, 'How to print findings')
            [CompletionResult]::new('--color', '--color', [CompletionResultType]::ParameterName, 'When to use colour; auto honours NO_COLOR')
            [CompletionResult]::new('--generate', '--generate', [CompletionResultType]::ParameterName, 'Print the man page or a shell''s completions')
            [CompletionResult]::new('--unicode-breaks', '--unicode-breaks', [CompletionResultType]::ParameterName, 'Take NEL, U+2028 and U+2029 as line breaks too, in Unicode text')
            [CompletionResult]::new('--final-newline', '--final-newline', [CompletionResultType]::ParameterName, 'End an unterminated last line')
            [CompletionResult]::new('--no-final-newline', '--no-final-newline', [CompletionResultType]::ParameterName, 'Add no final newline, whatever .editorconfig asks')
            [CompletionResult]::new('--to-utf8', '--to-utf8', [CompletionResultType]::ParameterName, 'Write UTF-8, from UTF-16 or from --encoding')
            [CompletionResult]::new('--csv', '--csv', [CompletionResultType]::ParameterName, 'Leave breaks inside quoted fields as they are (the default for *.csv and *.tsv)')
            [CompletionResult]::new('--no-csv', '--no-csv', [CompletionResultType]::ParameterName, 'Convert *.csv and *.tsv as plain text')
            [CompletionResult]::new('-c', '-c', [CompletionResultType]::ParameterName, 'Write nothing; exit 1 if a file would change')
            [CompletionResult]::new('--check', '--check', [CompletionResultType]::ParameterName, 'Write nothing; exit 1 if a file would change')
            [CompletionResult]::new('-n', '-n', [CompletionResultType]::ParameterName, 'Write nothing; say what would be converted')
            [CompletionResult]::new('--dry-run', '--dry-run', [CompletionResultType]::ParameterName, 'Write nothing; say what would be converted')
            [CompletionResult]::new('--diff', '--diff', [CompletionResultType]::ParameterName, 'Write nothing; print the change as a patch')
            [CompletionResult]::new('-i', '-i', [CompletionResultType]::ParameterName, 'Write nothing; show endings, encoding and BOM')
            [CompletionResult]::new('--info', '--info', [CompletionResultType]::ParameterName, 'Write nothing; show endings, encoding and BOM')
            [CompletionResult]::new('--explain', '--explain', [CompletionResultType]::ParameterName, 'Write nothing; name the cause, and the fix')
            [CompletionResult]::new('--stdout', '--stdout', [CompletionResultType]::ParameterName, 'Write the converted files, in order, to standard output')
            [CompletionResult]::new('--index', '--index', [CompletionResultType]::ParameterName, 'Convert in git''s index too, staging only endings')
            [CompletionResult]::new('--init', '--init', [CompletionResultType]::ParameterName, 'Write a .gitattributes that keeps endings right')
            [CompletionResult]::new('--cached', '--cached', [CompletionResultType]::ParameterName, 'Check git''s index, not the working tree')
            [CompletionResult]::new('-r', '-r', [CompletionResultType]::ParameterName, 'Accepted out of habit: a directory is always walked')
            [CompletionResult]::new('--recursive', '--recursive', [CompletionResultType]::ParameterName, 'Accepted out of habit: a directory is always walked')
            [CompletionResult]::new('--follow', '--follow', [CompletionResultType]::ParameterName, 'Follow symbolic links in a walk')
            [CompletionResult]::new('-0', '-0', [CompletionResultType]::ParameterName, 'NUL separates the paths in --files-from and --list')
            [CompletionResult]::new('--null', '--null', [CompletionResultType]::ParameterName, 'NUL separates the paths in --files-from and --list')
            [CompletionResult]::new('--hook', '--hook', [CompletionResultType]::ParameterName, 'For pre-commit: file names end the command line, so take none of them for a flag')
            [CompletionResult]::new('-f', '-f', [CompletionResultType]::ParameterName, 'Convert a file that eol takes for binary')
            [CompletionResult]::new('--force', '--force', [CompletionResultType]::ParameterName, 'Convert a file that eol takes for binary')
            [CompletionResult]::new('--overrule', '--overrule', [CompletionResultType]::ParameterName, 'Let --to or --to-utf8 win over a rule of the project')
            [CompletionResult]::new('--no-rules', '--no-rules', [CompletionResultType]::ParameterName, 'Disregard .gitattributes, .editorconfig and every protection')
            [CompletionResult]::new('--no-ignore', '--no-ignore', [CompletionResultType]::ParameterName, 'Also take the files that .gitignore, .ignore or .eolignore hide')
            [CompletionResult]::new('--careful', '--careful', [CompletionResultType]::ParameterName, 'Treat named files with all the care of a walk')
            [CompletionResult]::new('--keep-mtime', '--keep-mtime', [CompletionResultType]::ParameterName, 'Keep the modification time')
            [CompletionResult]::new('--no-sync', '--no-sync', [CompletionResultType]::ParameterName, 'Skip the flush to disk')
            [CompletionResult]::new('--write-through', '--write-through', [CompletionResultType]::ParameterName, 'Overwrite the same inode from a finished copy; not atomic')
            [CompletionResult]::new('--split-links', '--split-links', [CompletionResultType]::ParameterName, 'Replace a file that has other hard links; they keep the old content')
            [CompletionResult]::new('-l', '-l', [CompletionResultType]::ParameterName, 'Print only the paths of the files that change; it still converts them, unless you pass --check or --dry-run')
            [CompletionResult]::new('--list', '--list', [CompletionResultType]::ParameterName, 'Print only the paths of the files that change; it still converts them, unless you pass --check or --dry-run')
            [CompletionResult]::new('-q', '-q', [CompletionResultType]::ParameterName, 'Print errors only')
            [CompletionResult]::new('--quiet', '--quiet', [CompletionResultType]::ParameterName, 'Print errors only')
            [CompletionResult]::new('-v', '-v', [CompletionResultType]::ParameterName, 'Say why each file is converted or not')
            [CompletionResult]::new('--verbose', '--verbose', [CompletionResultType]::ParameterName, 'Say why each file is converted or not')
            [CompletionResult]::new('-h', '-h', [CompletionResultType]::ParameterName, 'Print the common options; --help prints all')
            [CompletionResult]::new('--help', '--help', [CompletionResultType]::ParameterName, 'Print every option')
            [CompletionResult]::new('-V', '-V ', [CompletionResultType]::ParameterName, 'Print the version')
            [CompletionResult]::new('--version', '--version', [CompletionResultType]::ParameterName, 'Print the version')
            break
        }
    })

    $completions.Where{ $_.CompletionText -like "$wordToComplete*" } |
        Sort-Object -Property ListItemText
}
