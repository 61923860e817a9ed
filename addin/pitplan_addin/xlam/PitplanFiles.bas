' Plain text files, in the system's code page.
Option Explicit

Public Function FileExists(ByVal path As String) As Boolean
    On Error GoTo Absent
    FileExists = (GetAttr(path) And vbDirectory) = 0
Absent:
End Function

' Empty if the file cannot be read.
Public Function FirstLine(ByVal path As String) As String
    Dim handle As Integer, words As String
    On Error Resume Next
    handle = FreeFile
    Open path For Input As #handle
    Line Input #handle, words
    Close #handle
    FirstLine = words
End Function

Public Sub AppendLine(ByVal path As String, ByVal words As String)
    Dim handle As Integer
    handle = FreeFile
    Open path For Append As #handle
    Print #handle, words
    Close #handle
End Sub

Public Sub RemoveFile(ByVal path As String)
    On Error Resume Next
    Kill path
End Sub
