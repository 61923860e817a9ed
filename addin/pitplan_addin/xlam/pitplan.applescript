-- Starts Python outside Excel's sandbox. The interpreter is recorded beside this script, where no macro can write.
on startPython(ticket)
	return do shell script "python=$(cat ~/Library/Application\\ Scripts/com.microsoft.Excel/pitplan-python.txt); if [ -x \"$python\" ]; then \"$python\" -E -P -m pitplan_addin.launcher " & quoted form of ticket & " >/dev/null 2>&1 & echo started; else echo missing; fi"
end startPython
