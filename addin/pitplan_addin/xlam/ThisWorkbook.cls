' Keeps the ribbon's settings in step with the cells of the active workbook.
Option Explicit

Private WithEvents Host As Application

Public Sub WatchExcel()
    Set Host = Application
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    RefreshRibbon
End Sub

Private Sub Host_SheetChange(ByVal Sh As Object, ByVal Target As Range)
    RefreshRibbon
End Sub

Private Sub Host_SheetCalculate(ByVal Sh As Object)
    RefreshRibbon
End Sub
