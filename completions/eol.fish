complete -c eol -s t -l to -d 'The ending to write' -r -f -a "lf\t'As on Linux and macOS; also called unix'
crlf\t'As on Windows; also called dos or windows'
cr\t'As on classic Mac OS; also called mac'
native\t'CRLF on Windows, and LF elsewhere'
dominant\t'The ending that is most frequent in each file'
committed\t'The endings that each file has in HEAD, or with --since in the merge base'"
complete -c eol -l reference -d 'Write the dominant ending of FILE' -r -F
complete -c eol -l lone-cr -d 'What to make of a CR that no LF follows' -r -f -a "auto\t'One that touches an LF belongs to it; any other is data in a script, a log or a walk, and else a line break'
convert\t'Each is a line break'
keep\t'Each is data, and stays'
merge\t'One that touches an LF belongs to it, as in CR CR LF; any other is a line break'"
complete -c eol -l bom -d 'Keep, add or remove the byte order mark' -r -f -a "keep\t'Leave it as it is'
add\t'Add one to Unicode text'
remove\t'Take it off UTF-8'
rules\t'Follow charset = utf-8 or utf-8-bom in .editorconfig'
committed\t'As each file has it in git\'s HEAD'"
complete -c eol -l encoding -d 'How to read input that has no BOM' -r -f
complete -c eol -l fix -d 'Fix what --check finds' -r -f -a "git\t'Git\'s copy has the right endings; your other edits stay'
disk\t'The file has, so exempt it from git\'s conversion and stage it'"
complete -c eol -s o -l output -d 'Write to OUT, and leave the input alone' -r -F
complete -c eol -l as -d 'As the first argument: take that tool\'s arguments and defaults' -r -f -a "dos2unix\t''
unix2dos\t''
mac2unix\t''
unix2mac\t''"
complete -c eol -l since -d 'Take only the files changed since REV' -r -f
complete -c eol -l include -d 'Walk only the files that match; repeatable' -r -f
complete -c eol -l exclude -d 'Do not walk what matches; repeatable' -r -f
complete -c eol -l files-from -d 'Read more paths from FILE, one a line; - is standard input' -r -F
complete -c eol -l stdin-filename -d 'Apply the rules and protections of PATH to standard input' -r -F
complete -c eol -s j -l threads -d 'How many threads to use; the default is the machine\'s cores' -r -f
complete -c eol -l backup -d 'Keep each changed file\'s original as NAME.bak, or with this SUFFIX' -r -f
complete -c eol -l format -d 'How to print findings' -r -f -a "text\t'path:line: message'
github\t'Annotations for GitHub Actions'
json\t'One object a line, for every file'
sarif\t'A SARIF 2.1.0 log, for code scanning'
gitlab\t'A Code Quality report for GitLab'"
complete -c eol -l color -d 'When to use colour; auto honours NO_COLOR' -r -f -a "auto\t''
always\t''
never\t''"
complete -c eol -l generate -d 'Print the man page or a shell\'s completions' -r -f -a "man\t''
bash\t''
zsh\t''
fish\t''
powershell\t''"
complete -c eol -l unicode-breaks -d 'Take NEL, U+2028 and U+2029 as line breaks too, in Unicode text'
complete -c eol -l final-newline -d 'End an unterminated last line'
complete -c eol -l no-final-newline -d 'Add no final newline, whatever .editorconfig asks'
complete -c eol -l to-utf8 -d 'Write UTF-8, from UTF-16 or from --encoding'
complete -c eol -l csv -d 'Leave breaks inside quoted fields as they are (the default for *.csv and *.tsv)'
complete -c eol -l no-csv -d 'Convert *.csv and *.tsv as plain text'
complete -c eol -s c -l check -d 'Write nothing; exit 1 if a file would change'
complete -c eol -s n -l dry-run -d 'Write nothing; say what would be converted'
complete -c eol -l diff -d 'Write nothing; print the change as a patch'
complete -c eol -s i -l info -d 'Write nothing; show endings, encoding and BOM'
complete -c eol -l explain -d 'Write nothing; name the cause, and the fix'
complete -c eol -l stdout -d 'Write the converted files, in order, to standard output'
complete -c eol -l index -d 'Convert in git\'s index too, staging only endings'
complete -c eol -l init -d 'Write a .gitattributes that keeps endings right'
complete -c eol -l cached -d 'Check git\'s index, not the working tree'
complete -c eol -s r -l recursive -d 'Accepted out of habit: a directory is always walked'
complete -c eol -l follow -d 'Follow symbolic links in a walk'
complete -c eol -s 0 -l null -d 'NUL separates the paths in --files-from and --list'
complete -c eol -l hook -d 'For pre-commit: file names end the command line, so take none of them for a flag'
complete -c eol -s f -l force -d 'Convert a file that eol takes for binary'
complete -c eol -l overrule -d 'Let --to or --to-utf8 win over a rule of the project'
complete -c eol -l no-rules -d 'Disregard .gitattributes, .editorconfig and every protection'
complete -c eol -l no-ignore -d 'Also take the files that .gitignore, .ignore or .eolignore hide'
complete -c eol -l careful -d 'Treat named files with all the care of a walk'
complete -c eol -l keep-mtime -d 'Keep the modification time'
complete -c eol -l no-sync -d 'Skip the flush to disk'
complete -c eol -l write-through -d 'Overwrite the same inode from a finished copy; not atomic'
complete -c eol -l split-links -d 'Replace a file that has other hard links; they keep the old content'
complete -c eol -s l -l list -d 'Print only the paths of the files that change; it still converts them, unless you pass --check or --dry-run'
complete -c eol -s q -l quiet -d 'Print errors only'
complete -c eol -s v -l verbose -d 'Say why each file is converted or not'
complete -c eol -s h -d 'Print the common options; --help prints all'
complete -c eol -l help -d 'Print every option'
complete -c eol -s V -l version -d 'Print the version'
